package dev.holdfast.exec.ddl;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.exec.expr.rule.Violations;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The offending rows that a scan has met so far, and the error of the first. */
final class BadRows {
    private final RoaringBitmap rows = new RoaringBitmap();
    private @Nullable SqlException firstError;

    /** {@code ids} are those of the rows of the batch in which {@code found} was found. */
    void add(Violations found, int[] ids) {
        int first = found.firstIndex(Integer.MAX_VALUE);
        for (Violations.Group group : found.groups()) {
            if (firstError == null && group.indexes().first() == first) {
                firstError = group.error().apply(first);
            }
            group.indexes().forEach((int index) -> rows.add(ids[index]));
        }
    }

    @Nullable SqlException firstError() {
        return firstError;
    }

    int[] toArray() {
        return rows.toArray();
    }
}
