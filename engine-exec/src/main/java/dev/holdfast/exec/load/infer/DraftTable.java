package dev.holdfast.exec.load.infer;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.io.FileFields;
import dev.holdfast.exec.io.detect.LooseNames;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * A table while its schema is worked out: its files, and the columns that their fields call for.
 */
final class DraftTable {
    private static final int MAX_COLUMNS = 1600;

    final String name;
    final List<TableFile> files;
    final List<DraftColumn> columns = new ArrayList<>();
    final List<String> repeatedNames = new ArrayList<>();

    /** The files whose format declares no types, by whether they have a header. */
    final Map<Boolean, List<TableFile>> untypedFiles = new TreeMap<>();

    long rows;
    long unreadableRows;

    private final TableDef empty;
    private final Map<String, List<DraftColumn>> byLooseName = new HashMap<>();

    DraftTable(
            TableFiles given,
            Function<TableFile, FileFields> describe,
            List<String> ignoredColumns) {
        this.empty = given.table();
        this.name = empty.name();
        this.files = given.files();
        Function<String, List<String>> ignored = LooseNames.index(ignoredColumns, each -> each);
        Predicate<String> wanted =
                field -> !LooseNames.column(field).isEmpty() && ignored.apply(field).isEmpty();
        Map<FileFields, List<TableFile>> alike = new LinkedHashMap<>();
        files.forEach(
                file ->
                        alike.computeIfAbsent(describe.apply(file), first -> new ArrayList<>())
                                .add(file));
        alike.keySet().stream()
                .filter(FileFields::named)
                .forEach(fields -> addFields(fields, wanted));
        if (columns.isEmpty()) {
            alike.keySet().forEach(fields -> addFields(fields, wanted));
        }
        alike.forEach(
                (fields, group) -> {
                    if (fields.fields().stream().anyMatch(field -> field.type() == null)) {
                        untypedFiles
                                .computeIfAbsent(fields.named(), first -> new ArrayList<>())
                                .addAll(group);
                    }
                });
        for (TableFile file : files) {
            file.folderValues().stream()
                    .filter(folder -> folder.required() && wanted.test(folder.key()))
                    .forEach(folder -> column(folder.key(), Set.of()));
        }
        repeatedNames.forEach(repeated -> columns.removeAll(spellings(repeated)));
        if (columns.size() > MAX_COLUMNS) {
            throw SqlState.TOO_MANY_COLUMNS.error(
                    "the files of \"" + name + "\" have more than " + MAX_COLUMNS + " fields");
        }
    }

    private void addFields(FileFields fields, Predicate<String> wanted) {
        Set<String> own = new HashSet<>();
        for (FileFields.Field field : fields.fields()) {
            if (wanted.test(field.name())
                    && !own.add(LooseNames.column(field.name()))
                    && !repeatedNames.contains(LooseNames.column(field.name()))) {
                repeatedNames.add(LooseNames.column(field.name()));
            }
        }
        for (FileFields.Field field : fields.fields()) {
            if (wanted.test(field.name())) {
                DraftColumn column = column(field.name(), own);
                if (field.type() != null) {
                    column.widen(field.type());
                    column.declared = true;
                }
            }
        }
    }

    /** Two spellings of a name are one column, unless one header, {@code own}, has both. */
    private DraftColumn column(String field, Set<String> own) {
        String spelt = LooseNames.column(field);
        List<DraftColumn> similar = spellings(spelt);
        for (DraftColumn column : similar) {
            if (column.name.equals(spelt) || (similar.size() == 1 && !own.contains(column.name))) {
                return column;
            }
        }
        DraftColumn added = new DraftColumn(spelt);
        similar.add(added);
        columns.add(added);
        return added;
    }

    /** The columns whose names differ from this one in no letter or digit. */
    List<DraftColumn> spellings(String field) {
        String key = LooseNames.key(LooseNames.column(field));
        return byLooseName.computeIfAbsent(key.isEmpty() ? field : key, first -> new ArrayList<>());
    }

    /** The table to read into, in which a column's id is its place in {@link #columns}. */
    TableDef definition(Function<DraftColumn, SqlType> types) {
        List<ColumnDef> defined = new ArrayList<>();
        for (DraftColumn column : columns) {
            defined.add(
                    new ColumnDef(
                            defined.size(),
                            column.name,
                            types.apply(column),
                            null,
                            ColumnDef.Identity.NONE));
        }
        return empty.withColumns(defined);
    }

    List<String> names(List<Integer> places) {
        return places.stream().map(place -> columns.get(place).name).toList();
    }
}
