package dev.holdfast.exec.load.infer;

import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the files of one table have shown. A rule with offenders only nearly holds.
 *
 * @param unreadableRows the rows that no schema would accept, which no rule has counted
 * @param repeatedNames the fields that have no column, since one header has their name twice
 */
public record InferredTable(
        String name,
        long rows,
        long unreadableRows,
        List<Column> columns,
        List<Key> keys,
        List<Reference> references,
        List<String> repeatedNames) {
    /**
     * A column.
     *
     * @param nearType a narrower type that all but {@code typeOffenders} values have, or null
     * @param doubt why its values, which look like those of another type, are left as text, or null
     */
    public record Column(
            String name,
            SqlType type,
            long nulls,
            @Nullable SqlType nearType,
            long typeOffenders,
            @Nullable String doubt) {}

    /** {@code offenders} repeat an earlier row's key or, under a primary key, have none. */
    public record Key(List<String> columns, boolean primary, long offenders) {}

    /** {@code parentHolds} says whether the parent's key has no offenders of its own. */
    public record Reference(
            List<String> columns,
            String parent,
            List<String> parentColumns,
            long offenders,
            boolean parentHolds) {
        public boolean holds() {
            return offenders == 0 && parentHolds;
        }
    }

    /** Whether a column has so few NULLs that they may be faults. */
    public boolean isNearlyFilled(Column column) {
        return column.nulls > 0 && Tolerance.nearlyHolds(column.nulls, rows);
    }
}
