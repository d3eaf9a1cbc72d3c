package dev.holdfast.exec.load.delivery;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.detect.LooseNames;
import dev.holdfast.exec.io.format.FileFormat;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Names the tables of a delivery that has no schema, so that {@link FileAssignment} finds one for
 * each data file. A file or a sheet is a table, unless it is one part of its folder's.
 */
final class TableDiscovery {
    /** As Spark, Hive, DuckDB and pyarrow name the parts of a table. */
    private static final Pattern PART =
            Pattern.compile(
                    "(?i)(?:part|data|chunk|shard)[-_.]?\\d.*|\\P{L}*|[0-9a-f]{8}-?[0-9a-f]{4}.*");

    private final UnaryOperator<Entry> archives;
    private final Function<TableFile, Object> fields;
    private final Map<String, TableDef> tables = new LinkedHashMap<>();
    private final Set<Object> visited = new HashSet<>();

    TableDiscovery(UnaryOperator<Entry> archives, Function<TableFile, Object> fields) {
        this.archives = archives;
        this.fields = fields;
    }

    List<TableDef> tables(List<Delivery.Argument> arguments) {
        Map<String, List<Entry>> filesByFolder = new LinkedHashMap<>();
        for (Delivery.Argument argument : arguments) {
            Entry entry = argument.entry();
            Path path = Path.of(entry.name()).toAbsolutePath().normalize();
            if (argument.table() != null) {
                add(argument.table());
            } else if (entry.name().equals(TemporaryStorage.STANDARD_INPUT)) {
                add("stdin");
            } else if (entry.isFolder()) {
                visitFolder(entry, aboveAnyPartitions(path), isPartition(path));
            } else if (isPartition(path.getParent())) {
                add(aboveAnyPartitions(path.getParent()));
            } else if (arguments.size() == 1 || mayHoldRows(entry.fileName())) {
                filesByFolder
                        .computeIfAbsent(
                                aboveAnyPartitions(path.getParent()), folder -> new ArrayList<>())
                        .add(entry);
            }
        }
        filesByFolder.forEach(this::visitFiles);
        if (tables.isEmpty()) {
            throw SqlState.UNDEFINED_FILE
                    .error("there are no data files")
                    .withHint("A file with an unusual ending is read if it is named by itself.");
        }
        return List.copyOf(tables.values());
    }

    private void visitFolder(Entry folder, String name, boolean partition) {
        if (!visited.add(folder.identity())) {
            return;
        }
        List<Entry> files = new ArrayList<>();
        for (Entry child : folder.children()) {
            String own = child.fileName();
            if (!child.isFolder()) {
                boolean isData =
                        FileFormat.isDataFile(own)
                                || FileNames.ending(own).equals("zip")
                                || (partition && !FileNames.isDocument(own));
                if (isData
                        && mayHoldRows(own)
                        && !FileNames.isDocument(own)
                        && !own.equals("datapackage.json")) {
                    files.add(child);
                }
            } else if (!FileNames.isHidden(own) && !FileNames.isMarker(own)) {
                boolean inPartition = partition || own.indexOf('=') > 0;
                visitFolder(
                        child,
                        inPartition || PART.matcher(own).matches() ? name : own,
                        inPartition);
            }
        }
        if (partition && !files.isEmpty()) {
            add(name);
        } else {
            visitFiles(name, files);
        }
    }

    private void visitFiles(String folder, List<Entry> files) {
        boolean series = isSeries(files);
        for (Entry file : files) {
            String stem = FileNames.stem(file.fileName());
            String name = series || PART.matcher(stem).matches() ? folder : stem;
            if (!ZipFolder.recognizes(file)) {
                add(name);
                continue;
            }
            List<String> sheets = FileFormat.sheets(ByteSource.file(file.path(), file.name()));
            if (sheets.isEmpty()) {
                visitFolder(archives.apply(file), name, false);
            } else if (sheets.size() == 1) {
                add(name);
            } else {
                sheets.forEach(this::add);
            }
        }
    }

    /** Whether their names differ only in digits, and their fields not at all. */
    private boolean isSeries(List<Entry> files) {
        return files.size() > 1
                && files.stream()
                                .map(
                                        file ->
                                                FileNames.stem(file.fileName())
                                                        .replaceAll("\\d+", "0"))
                                .distinct()
                                .count()
                        == 1
                && files.stream().map(file -> FileNames.stem(file.fileName())).distinct().count()
                        > 1
                && files.stream().noneMatch(ZipFolder::recognizes)
                && files.stream()
                                .map(
                                        file ->
                                                fields.apply(
                                                        new TableFile(
                                                                file.name(),
                                                                null,
                                                                file.path(),
                                                                file.size(),
                                                                List.of())))
                                .distinct()
                                .count()
                        == 1;
    }

    private static boolean mayHoldRows(String fileName) {
        return !FileNames.isHidden(fileName)
                && !FileNames.isDescription(fileName)
                && (!FileNames.isMarker(fileName) || FileNames.isSurelyData(fileName));
    }

    private static boolean isPartition(@Nullable Path folder) {
        return folder != null && String.valueOf(folder.getFileName()).indexOf('=') > 0;
    }

    private static String aboveAnyPartitions(@Nullable Path folder) {
        if (folder == null || folder.getFileName() == null) {
            return "data";
        }
        return isPartition(folder)
                ? aboveAnyPartitions(folder.getParent())
                : folder.getFileName().toString();
    }

    private void add(String written) {
        String name =
                LooseNames.identifier(written).isEmpty() ? "data" : LooseNames.identifier(written);
        String key = LooseNames.key(name);
        tables.putIfAbsent(
                key.isEmpty() ? name : key,
                TableDef.empty(tables.size() + 1, new QualifiedName(QualifiedName.PUBLIC, name)));
    }
}
