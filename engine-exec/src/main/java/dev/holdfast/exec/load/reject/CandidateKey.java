package dev.holdfast.exec.load.reject;

import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** One rule between rows, as a {@link KeyConflictResolver} asks it about one table's candidates. */
public interface CandidateKey {
    /** In place of a parent: rows exclude one another under this rule. */
    int NO_PARENT = 0;

    /** Says whether a stored row counts as the rival or the parent of another. */
    interface StoredFilter {
        boolean counts(int row, int other);
    }

    /** The candidates that may have an earlier rival, or lack a parent. */
    RoaringBitmap suspects();

    /** The OID of the table that a foreign key refers to. */
    int parentOid();

    /** Whether rows match by having the same key, and not by their periods or other operators. */
    boolean isEquality();

    /**
     * Gives {@code broken} each of some rows that has a rival, or lacks a parent. The filter is
     * asked about the matching rows, the row itself included, until one counts. Without one, all
     * count.
     */
    void checkStored(RoaringBitmap rows, @Nullable StoredFilter filter, IntConsumer broken);
}
