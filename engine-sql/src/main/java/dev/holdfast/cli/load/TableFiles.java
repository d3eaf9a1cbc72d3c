package dev.holdfast.cli.load;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.detect.LooseNames;
import dev.holdfast.exec.io.format.FileFormat;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Pairs the files and directories of a command line with tables. */
final class TableFiles {

    /** A file as the user named it. {@code table} is null unless they named that too. */
    record FileArgument(@Nullable String table, String name, Path path, boolean inDirectory) {}

    /**
     * A file and the table that takes it.
     *
     * @param name as the user gave it
     * @param path a file that can be read more than once
     */
    record TableFile(TableDef table, String name, Path path) {
        long size() {
            return path.toFile().length();
        }
    }

    private final List<TableDef> tables;

    TableFiles(Catalog catalog) {
        this.tables =
                catalog.all(TableDef.class).stream().filter(table -> !table.isSystem()).toList();
    }

    static String label(TableDef table) {
        String schema = table.qualifiedName().schema();
        return schema.equals(QualifiedName.PUBLIC) ? table.name() : schema + "." + table.name();
    }

    /** The files that one argument stands for: FILE, DIRECTORY or TABLE=FILE. */
    static List<FileArgument> expand(String argument, TemporaryFiles temporary) throws IOException {
        int equals = argument.indexOf('=');
        if (equals > 0 && !Files.exists(Path.of(argument))) {
            String name = argument.substring(equals + 1);
            return List.of(
                    new FileArgument(
                            argument.substring(0, equals),
                            name,
                            temporary.rereadable(name),
                            false));
        }
        if (argument.equals(TemporaryFiles.STANDARD_INPUT)
                || !Files.isDirectory(Path.of(argument))) {
            return List.of(new FileArgument(null, argument, temporary.rereadable(argument), false));
        }
        try (Stream<Path> entries = Files.list(Path.of(argument))) {
            List<FileArgument> found =
                    entries.filter(Files::isRegularFile)
                            .filter(path -> FileFormat.isDataFile(path.toString()))
                            .filter(path -> !path.getFileName().toString().startsWith("."))
                            .sorted()
                            .map(path -> new FileArgument(null, path.toString(), path, true))
                            .toList();
            if (found.isEmpty()) {
                throw SqlState.UNDEFINED_FILE.error(
                        "there are no data files in \"" + argument + "\"");
            }
            return found;
        }
    }

    /** A file that is named by itself takes the place of one that a directory brings. */
    List<TableFile> pair(List<FileArgument> wanted, Consumer<String> notices) throws IOException {
        Map<Integer, TableFile> files = new LinkedHashMap<>();
        for (FileArgument file : wanted) {
            if (!file.inDirectory) {
                add(files, file, file.table != null ? table(file.table) : tableOf(file));
            }
        }
        Map<Integer, TableFile> named = Map.copyOf(files);
        for (FileArgument file : wanted) {
            if (!file.inDirectory || isAmong(file.path, named.values())) {
                continue;
            }
            if (file.name.toLowerCase(Locale.ROOT).endsWith(".txt")
                    && candidates(stem(file)).isEmpty()) {
                notices.accept("passed over " + file.name + ", which has no table's name");
            } else if (!named.containsKey(tableOf(file).oid())) {
                add(files, file, tableOf(file));
            }
        }
        if (files.isEmpty()) {
            throw SqlState.UNDEFINED_TABLE.error("no file has the name of a table");
        }
        return List.copyOf(files.values());
    }

    TableDef table(String name) {
        return only(name, "there is no table \"" + name + "\"", null);
    }

    private TableDef tableOf(FileArgument file) {
        if (file.name.equals(TemporaryFiles.STANDARD_INPUT) && tables.size() == 1) {
            return tables.get(0);
        }
        return only(
                stem(file),
                "there is no table named like \"" + file.name + "\"",
                "Name its table, as in TABLE=" + file.name + ".");
    }

    private TableDef only(String name, String absent, @Nullable String hint) {
        List<TableDef> found = candidates(name);
        if (found.size() == 1) {
            return found.get(0);
        }
        List<TableDef> listed = found.isEmpty() ? tables : found;
        String names =
                listed.stream().limit(30).map(TableFiles::label).collect(Collectors.joining(", "));
        String all = "The tables are " + names + (listed.size() > 30 ? " and others." : ".");
        throw SqlState.UNDEFINED_TABLE
                .error(found.isEmpty() ? absent : "\"" + name + "\" could mean more than one table")
                .withDetail(listed.isEmpty() ? "There are no tables." : all)
                .withHint(hint);
    }

    private List<TableDef> candidates(String name) {
        List<Function<TableDef, String>> spellings =
                List.of(
                        TableFiles::label,
                        TableDef::name,
                        table -> table.qualifiedName().schema() + "." + table.name());
        return spellings.stream()
                .map(spelling -> LooseNames.index(tables, spelling).apply(name.replace("\"", "")))
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    private static String stem(FileArgument file) {
        return String.valueOf(Path.of(file.name).getFileName())
                .replaceFirst("(?i)(\\.[^.]*)?(\\.gz)?$", "");
    }

    private static boolean isAmong(Path path, Collection<TableFile> files) throws IOException {
        for (TableFile file : files) {
            if (Files.isSameFile(path, file.path())) {
                return true;
            }
        }
        return false;
    }

    private static void add(Map<Integer, TableFile> files, FileArgument file, TableDef table) {
        TableFile other = files.put(table.oid(), new TableFile(table, file.name, file.path));
        if (other != null) {
            String both = "both \"" + other.name() + "\" and \"" + file.name + "\"";
            throw SqlState.DUPLICATE_FILE
                    .error(both + " are for table \"" + label(table) + "\"")
                    .withHint("Give one file for each table.");
        }
    }
}
