package dev.holdfast.exec.io.json;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.detect.FieldMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Which column each key goes to. The keys of all rows together are the file's header, so it is
 * judged as one at the end.
 */
final class JsonKeys {
    static final int NO_COLUMN = -1;

    static final int MAX_KEYS = 10_000;

    private final InputFile file;

    /** The same file, for matching one key with nothing reported. */
    private final InputFile probe;

    private final List<ColumnDef> columns;
    private final Map<String, Integer> fields = new HashMap<>();

    /** One spelling for each column, and every other key. */
    private final List<String> header = new ArrayList<>();

    private final Set<ColumnDef> named = new HashSet<>();

    JsonKeys(InputFile file) {
        this.file = file;
        this.probe =
                new InputFile(
                        file.source(),
                        file.table(),
                        file.options(),
                        null,
                        file.table().writableColumns(),
                        new ArrayList<>(),
                        new ArrayList<>(),
                        new HashSet<>());
        this.columns = file.expectedColumns();
    }

    /** The place of the key's column among the expected ones, or {@link #NO_COLUMN}. */
    int fieldOf(String key) {
        Integer known = fields.get(key);
        return known != null ? known : add(key);
    }

    private int add(String key) {
        if (fields.size() == MAX_KEYS) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "its rows have more than " + MAX_KEYS + " different keys");
        }
        ColumnDef column = new FieldMap(List.of(key), probe).columns().get(0);
        if (column == null || named.add(column)) {
            header.add(key);
        }
        if (column != null && !columns.contains(column)) {
            file.notes()
                    .add("the key \"" + key + "\" is passed over, since a folder gives its column");
        }
        int field = column == null ? NO_COLUMN : columns.indexOf(column);
        fields.put(key, field);
        return field;
    }

    /** Reports the keys that went to no column, and returns the columns that no key named. */
    List<ColumnDef> finish() {
        if (header.isEmpty()) {
            return List.of();
        }
        List<ColumnDef> absent = new ArrayList<>(columns);
        absent.removeAll(new FieldMap(header, file).columns().values());
        return absent;
    }
}
