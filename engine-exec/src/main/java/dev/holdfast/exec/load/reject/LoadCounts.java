package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What became of the rows of one table's input. {@code fieldNames} are the names of {@link
 * RejectedRow#fields}.
 */
public record LoadCounts(
        TableDef table,
        List<String> fieldNames,
        long rows,
        long rejected,
        @Nullable Upserted upserted) {
    /** What an upsert did with the rows that it accepted. */
    public record Upserted(long inserted, long updated, long unchanged) {
        public Upserted plus(Upserted other) {
            return new Upserted(
                    inserted + other.inserted,
                    updated + other.updated,
                    unchanged + other.unchanged);
        }
    }

    public LoadCounts(TableDef table, List<String> fieldNames, long rows, long rejected) {
        this(table, fieldNames, rows, rejected, null);
    }

    public long accepted() {
        return rows - rejected;
    }
}
