package dev.holdfast.exec.load.delivery;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.format.FileFormat;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Walks a delivery and gives each file to a table: the one that the user named, or else the one
 * that is named like the file, or else like the nearest folder around it.
 */
final class FileAssignment {
    /**
     * What the folders around an entry say about it.
     *
     * @param fixed whether the table is settled, whatever the names further in
     * @param depth 0 for what the user named
     */
    private record Scope(
            @Nullable TableDef table,
            boolean fixed,
            List<FolderValue> values,
            int depth,
            boolean inArchive) {
        static final Scope NONE = new Scope(null, false, List.of(), 0, false);

        Scope deeper(boolean archive) {
            return new Scope(table, fixed, values, depth + 1, inArchive || archive);
        }
    }

    /**
     * {@code replaceable} if a folder brought it, and only its own name made it the table's. It is
     * {@code stray} if it also lies in a subfolder that says nothing of its table.
     */
    private record Found(
            TableFile file, Object identity, int depth, boolean replaceable, boolean stray) {}

    private final TableNames tables;
    private final UnaryOperator<Entry> archives;
    private final Consumer<Notice> notices;
    private final Map<Integer, TableDef> wanted = new LinkedHashMap<>();
    private final Map<Integer, List<Found>> found = new HashMap<>();
    private final Map<Path, Scope> scopesOfParents = new HashMap<>();
    private final Set<Object> openFolders = new HashSet<>();
    private final Set<Object> namedFiles = new HashSet<>();
    private Set<Object> others = Set.of();
    private int fileCount;
    private int byOwnNameCount;

    /** Whether something was given that should hold all of the tables. */
    private boolean expectsAll;

    /** {@code archives} gives the folder that an archive holds. */
    FileAssignment(TableNames tables, UnaryOperator<Entry> archives, Consumer<Notice> notices) {
        this.tables = tables;
        this.archives = archives;
        this.notices = notices;
    }

    /** {@code others} are the identities of files that the command reads for another purpose. */
    List<TableFiles> assign(List<Delivery.Argument> arguments, Set<Object> others) {
        this.others = others;
        for (Delivery.Argument argument : arguments) {
            if (!argument.entry().isFolder()) {
                namedFiles.add(argument.entry().identity());
                visit(argument, arguments.size() > 1);
            }
        }
        for (Delivery.Argument argument : arguments) {
            if (argument.entry().isFolder()) {
                visit(argument, arguments.size() > 1);
            }
        }
        if (wanted.isEmpty()) {
            throw tables.absent("no file has the name of a table");
        }
        for (TableDef table : tables.all()) {
            if (expectsAll && !wanted.containsKey(table.oid())) {
                String label = TableNames.label(table);
                notices.accept(
                        new Notice(
                                Notice.Kind.MISSING_FILE,
                                label,
                                null,
                                List.of(),
                                "there is no file for table " + label));
            }
        }
        return wanted.values().stream().map(this::filesOf).toList();
    }

    private void visit(Delivery.Argument argument, boolean oneOfMany) {
        Entry entry = argument.entry();
        // A shell's wildcard brings these along with the data.
        if (oneOfMany
                && (isMarker(entry)
                        || (argument.table() == null
                                && FileNames.isDescription(entry.fileName())))) {
            passOver(entry.name(), "holds no rows");
            return;
        }
        Path path = Path.of(entry.name()).toAbsolutePath().normalize();
        boolean isInput = entry.name().equals(TemporaryStorage.STANDARD_INPUT);
        Scope scope =
                isInput || path.getParent() == null
                        ? Scope.NONE
                        : scopesOfParents.computeIfAbsent(path.getParent(), this::scopeOf);
        if (argument.table() != null || (isInput && tables.all().size() == 1)) {
            TableDef table =
                    argument.table() != null
                            ? tables.require(argument.table())
                            : tables.all().get(0);
            scope = new Scope(table, true, scope.values, 0, false);
        }
        if (!entry.isFolder()) {
            visitFile(entry, scope);
            return;
        }
        String name = String.valueOf(path.getFileName());
        if (!scope.fixed && name.indexOf('=') < 0) {
            scope = new Scope(null, false, scope.values, 0, false);
        }
        visitNamedFolder(entry, enter(scope, name, false).deeper(false));
    }

    /** Only the folder itself, or the one above its partitions, can be that of a table. */
    private Scope scopeOf(Path parent) {
        LakeTables.refuseAround(parent);
        Scope scope = Scope.NONE;
        int last = parent.getNameCount() - 1;
        while (last >= 0 && parent.getName(last).toString().indexOf('=') > 0) {
            last--;
        }
        for (int part = 0; part < parent.getNameCount(); part++) {
            String name = parent.getName(part).toString();
            if (part == last || name.indexOf('=') > 0) {
                scope = enter(scope, name, false);
            }
        }
        return scope;
    }

    private Scope enter(Scope scope, String folderName, boolean given) {
        FolderValue value = FolderValue.of(folderName, given || scope.table != null);
        if (value == null) {
            TableDef table = scope.fixed ? null : tables.find(folderName);
            return table == null
                    ? scope
                    : new Scope(table, false, scope.values, scope.depth, scope.inArchive);
        }
        List<FolderValue> values = new ArrayList<>(scope.values);
        values.add(value);
        return new Scope(scope.table, scope.table != null, values, scope.depth, scope.inArchive);
    }

    private void visitNamedFolder(Entry folder, Scope inside) {
        int before = fileCount;
        int byOwnNameBefore = byOwnNameCount;
        visitFolder(folder, inside);
        if (fileCount == before) {
            throw SqlState.UNDEFINED_FILE
                    .error("there are no data files in \"" + folder.name() + "\"")
                    .withHint(
                            inside.table != null
                                    ? null
                                    : "A file, or a folder around it, must have the name of its table.");
        }
        // A folder that is named like one table may still be a whole delivery. An archive so named
        // is not.
        expectsAll |=
                inside.table == null || (!inside.inArchive && byOwnNameCount > byOwnNameBefore);
    }

    private void visitFolder(Entry folder, Scope inside) {
        // A link may lead back to a folder around it.
        if (!openFolders.add(folder.identity())) {
            return;
        }
        LakeTables.refuse(folder);
        for (Entry child : folder.children()) {
            if (others.contains(child.identity())) {
                continue;
            }
            if (FileNames.isHidden(child.fileName()) || isMarker(child)) {
                passOver(child.name(), "is hidden or a marker");
            } else if (child.isFolder()) {
                visitFolder(child, enter(inside, child.fileName(), true).deeper(false));
            } else if (namedFiles.contains(child.identity())) {
                fileCount++;
            } else {
                visitFile(child, inside);
            }
        }
        openFolders.remove(folder.identity());
    }

    private boolean isMarker(Entry entry) {
        String name = entry.fileName();
        return FileNames.isMarker(name)
                && (entry.isFolder()
                        ? !tables.has(name)
                        : !FileNames.isSurelyData(name) && !tables.has(FileNames.stem(name)));
    }

    private void visitFile(Entry file, Scope scope) {
        String name = file.fileName();
        boolean named = scope.depth == 0;
        if (!named && FileNames.isDescription(name)) {
            passOver(file.name(), "holds no rows");
            return;
        }
        TableDef own = scope.fixed ? null : tables.find(FileNames.stem(name));
        TableDef table =
                own != null ? own : !named && FileNames.isDocument(name) ? null : scope.table;
        boolean isWorkbook = FileNames.isWorkbook(name);
        boolean mayBeZip =
                named || own != null || isWorkbook || FileNames.ending(name).equals("zip");
        if (mayBeZip && (named || table != null || isWorkbook) && ZipFolder.recognizes(file)) {
            visitZip(file, table, scope);
        } else if (table != null) {
            add(table, file, null, scope, own != null);
        } else if (named || (scope.depth == 1 && FileNames.isSurelyData(name))) {
            throw tables.absent("there is no table named like \"" + file.name() + "\"")
                    .withHint(
                            scope.inArchive
                                    ? "Unpack the archive, and name the file's table, as in TABLE=FILE."
                                    : "Name its table, as in TABLE=" + file.name() + ".");
        } else {
            passOver(file.name(), "has no table's name");
        }
    }

    private void visitZip(Entry file, @Nullable TableDef table, Scope scope) {
        List<String> sheets = FileFormat.sheets(ByteSource.file(file.localPath(), file.name()));
        if (!sheets.isEmpty()) {
            visitWorkbook(file, sheets, table, scope);
        } else if (scope.inArchive) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("\"" + file.name() + "\" is an archive within an archive")
                    .withHint("Unpack the outer one, and give the folder.");
        } else if (FileNames.isWorkbook(file.fileName())) {
            throw SqlState.BAD_COPY_FILE_FORMAT.error(
                    "\"" + file.name() + "\" is no workbook that can be read");
        } else {
            Scope inside =
                    new Scope(table, scope.fixed, scope.values, scope.depth, false).deeper(true);
            visitNamedFolder(archives.apply(file), inside);
        }
    }

    /** A sheet goes to the table of its name. A lone sheet may go to the table of its file. */
    private void visitWorkbook(
            Entry file, List<String> sheets, @Nullable TableDef table, Scope scope) {
        int before = fileCount;
        for (String sheet : sheets) {
            TableDef own = tables.find(sheet);
            if (own != null && (!scope.fixed || (table != null && own.oid() == table.oid()))) {
                add(own, file, sheet, scope, true);
            } else if (table != null && sheets.size() == 1) {
                add(table, file, sheet, scope, scope.table == null);
            } else {
                passOver(
                        file.name() + "[" + sheet + "]",
                        scope.fixed ? "is not named like the table" : "has no table's name");
            }
        }
        if (fileCount == before && (table != null || scope.depth == 0)) {
            String like = table == null ? "a table" : "table \"" + TableNames.label(table) + "\"";
            throw SqlState.UNDEFINED_TABLE
                    .error("no sheet of \"" + file.name() + "\" is named like " + like)
                    .withDetail("Its sheets are " + String.join(", ", sheets) + ".");
        }
        expectsAll |= table == null && scope.depth == 0 && sheets.size() > 1;
    }

    private void add(
            TableDef table, Entry entry, @Nullable String sheet, Scope scope, boolean byOwnName) {
        TableFile file =
                new TableFile(entry.name(), sheet, entry.path(), entry.size(), scope.values)
                        .of(table);
        boolean named = scope.depth == 0;
        // Two paths to one file are two files if their folders give them different values.
        List<@Nullable Object> identity = new ArrayList<>();
        identity.add(entry.identity());
        identity.add(sheet);
        for (FolderValue folder : scope.values) {
            identity.add(folder.value());
        }
        wanted.putIfAbsent(table.oid(), tables.storing(table));
        found.computeIfAbsent(table.oid(), oid -> new ArrayList<>())
                .add(
                        new Found(
                                file,
                                identity,
                                scope.depth,
                                !named && byOwnName,
                                byOwnName
                                        && scope.depth > 1
                                        && (scope.table == null || scope.table.oid() != table.oid())
                                        && scope.values.isEmpty()));
        fileCount++;
        byOwnNameCount += byOwnName ? 1 : 0;
    }

    /** A file that is named by itself takes the place of a folder's file with the table's name. */
    private TableFiles filesOf(TableDef table) {
        List<Found> all = Objects.requireNonNull(found.get(table.oid()));
        Set<@Nullable TableDef> replaced = new HashSet<>();
        all.stream()
                .filter(each -> each.depth == 0)
                .forEach(each -> replaced.add(each.file.partition()));
        boolean hasTopFile = all.stream().anyMatch(each -> each.depth == 1 && each.replaceable);
        all.sort(Comparator.comparing(each -> each.file.name()));
        Set<Object> taken = new HashSet<>();
        List<TableFile> files = new ArrayList<>();
        for (Found each : all) {
            if (each.replaceable
                    && (replaced.contains(null) || replaced.contains(each.file.partition()))) {
                passOver(each.file.label(), "gives way to a file that was named for its table");
            } else if (hasTopFile && each.stray) {
                passOver(
                        each.file.label(),
                        "gives way to its table's file at the top of the folder");
            } else if (taken.add(each.identity)) {
                files.add(each.file);
            } else {
                passOver(each.file.label(), "was given twice, and is read once");
            }
        }
        return new TableFiles(table, files);
    }

    private void passOver(String file, String reason) {
        notices.accept(
                new Notice(
                        Notice.Kind.SKIPPED_FILE,
                        null,
                        file,
                        List.of(),
                        "passed over, since it " + reason));
    }
}
