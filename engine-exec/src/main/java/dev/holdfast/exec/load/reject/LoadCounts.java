package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import java.util.List;

/**
 * What became of the rows of one table's input. {@code fieldNames} are the names of {@link
 * RejectedRow#fields}.
 */
public record LoadCounts(TableDef table, List<String> fieldNames, long rows, long rejected) {
    public long accepted() {
        return rows - rejected;
    }
}
