package dev.holdfast.catalog.schema;

import dev.holdfast.core.table.IndexKey;
import java.util.List;
import java.util.Set;

/**
 * A named index.
 *
 * @param storeId the stored index, which others of the table's indexes and keys may share
 */
public record IndexDef(
        int oid,
        String name,
        List<Integer> columns,
        boolean unique,
        boolean nullsNotDistinct,
        int storeId) {
    public IndexKey key() {
        return new IndexKey(columns, nullsNotDistinct ? Set.copyOf(columns) : Set.of(), !unique);
    }
}
