package dev.holdfast.sql.datapackage;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.DeclaredForm;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.detect.LooseNames;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import dev.holdfast.exec.load.delivery.TableNames;
import dev.holdfast.exec.load.delivery.TemporaryStorage;
import dev.holdfast.sql.session.SqlSession;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A package's descriptor, as the schema of a check and as the list of its files. */
public final class DataPackage {

    private final PackageFolder folder;
    private final List<Descriptor> resources;
    private final Consumer<Notice> notices;
    private final Map<String, ResourceTable> tables = new LinkedHashMap<>();
    private final Map<String, Descriptor> descriptors = new HashMap<>();

    public DataPackage(Path descriptor, Consumer<Notice> notices) {
        Descriptor root = Descriptor.read(descriptor);
        this.folder = new PackageFolder(descriptor);
        this.resources = root.objects("resources");
        this.notices = notices;
        if (resources.isEmpty()) {
            throw root.wrong("resources", "a list of at least one resource");
        }
    }

    static boolean isYaml(String name) {
        return name.matches("(?is).*\\.ya?ml");
    }

    /** Whether an argument is the package's own folder, which adds nothing to the descriptor. */
    public boolean isFolder(String argument) throws IOException {
        return new File(argument).isDirectory()
                && Files.isSameFile(Path.of(argument), folder.root());
    }

    /** Creates a table for each resource that has a schema, with all rules but foreign keys. */
    public void createTables(SqlSession session) {
        for (Descriptor resource : resources) {
            String name = resource.text("name");
            if (descriptors.put(name, resource) != null || LooseNames.identifier(name).isEmpty()) {
                throw resource.wrong("name", "one that no other resource has");
            }
            try {
                if (resource.has("schema")) {
                    tables.put(
                            name,
                            new ResourceTable(
                                    name,
                                    folder.object(resource, "schema"),
                                    session,
                                    what -> unchecked(name, what)));
                } else {
                    notices.accept(
                            new Notice(
                                    Notice.Kind.SKIPPED_FILE,
                                    null,
                                    folder.descriptor().toString(),
                                    List.of(),
                                    "resource \""
                                            + name
                                            + "\" is passed over, since it has no schema"));
                }
            } catch (Untranslatable e) {
                unchecked(name, "every rule: " + e.getMessage());
            }
        }
    }

    /** Whether the package has a table of this name. */
    public boolean describes(@Nullable String table) {
        return tables.values().stream().anyMatch(each -> each.name.name().equals(table));
    }

    /**
     * Finds each table's files, and adds the foreign keys between the tables that have some.
     *
     * @param given the files that the user has named, which take the place of their resources' own
     */
    public List<TableFiles> complete(
            List<TableFiles> given, SqlSession session, TemporaryStorage storage)
            throws IOException {
        Map<String, List<TableFile>> files = new LinkedHashMap<>();
        given.forEach(each -> files.put(TableNames.label(each.table()), each.files()));
        Map<String, ResourceTable> read = new LinkedHashMap<>();
        for (Map.Entry<String, ResourceTable> each : tables.entrySet()) {
            ResourceTable table = each.getValue();
            try {
                files.put(
                        table.name.name(),
                        filesOf(each.getKey(), table, files.remove(table.name.name()), storage));
                read.put(each.getKey(), table);
            } catch (Untranslatable e) {
                unchecked(each.getKey(), "every row: " + e.getMessage());
            }
        }
        read.values().forEach(table -> table.addReferences(read));
        List<TableFiles> all = new ArrayList<>();
        for (TableDef table : session.catalog().all(TableDef.class)) {
            List<TableFile> own = files.get(TableNames.label(table));
            if (own != null) {
                all.add(new TableFiles(table, own));
            }
        }
        if (all.isEmpty()) {
            throw SqlState.UNDEFINED_FILE
                    .error(folder.descriptor() + ": none of its resources can be checked")
                    .withHint("Name a resource's file, as in RESOURCE=FILE.");
        }
        return all;
    }

    private List<TableFile> filesOf(
            String name,
            ResourceTable table,
            @Nullable List<TableFile> given,
            TemporaryStorage storage)
            throws IOException {
        Descriptor resource = Objects.requireNonNull(descriptors.get(name));
        ResourceFiles source = new ResourceFiles(resource, folder);
        Map<String, FormOptions.Notation> notations = table.notations(source.dialect());
        DeclaredForm form =
                new DeclaredForm(
                        source.layout(
                                notations.values().stream()
                                        .allMatch(notation -> notation.missing().contains(""))),
                        notations);
        List<TableFile> files = given != null ? given : source.files(table.columns(), storage);
        for (String key : List.of("commentChar", "commentRows")) {
            if (!source.dialect().list(key).isEmpty()) {
                unchecked(name, key + ": a comment below the header is read as a row");
            }
        }
        for (String key : List.of("hash", "bytes")) {
            if (resource.has(key) && given == null) {
                unchecked(name, key + ": it is no rule of a row");
            }
        }
        return files.stream().map(file -> file.with(form)).toList();
    }

    private void unchecked(String resource, String what) {
        notices.accept(
                new Notice(
                        Notice.Kind.UNCHECKED_RULE,
                        LooseNames.identifier(resource),
                        folder.descriptor().toString(),
                        List.of(),
                        "in resource \"" + resource + "\", left unchecked " + what));
    }
}
