package dev.holdfast.catalog.schema;

import dev.holdfast.core.type.SqlType;
import org.jspecify.annotations.Nullable;

/**
 * A sequence.
 *
 * @param storeId the counter that holds its value
 * @param owner the column with which it is dropped
 */
public record SequenceDef(
        int oid, QualifiedName qualifiedName, int storeId, Range range, @Nullable Owner owner)
        implements Definition {
    /** The values that a sequence gives. */
    public record Range(
            SqlType type, long start, long increment, long min, long max, boolean cycle) {}

    /** A column of a table. */
    public record Owner(int tableOid, int column) {}
}
