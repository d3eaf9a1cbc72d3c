package dev.holdfast.core.index;

import dev.holdfast.core.txn.Snapshot;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a search may pass over, because its snapshot sees their deletion. They keep their
 * entries for older snapshots and for rollbacks, and one key may have any number of them. An index
 * remembers in the heap where they lie, so that each search need not visit them all. None of that
 * is stored.
 */
public interface DeletedRows {
    /** Null if the search wants every version. */
    @Nullable Snapshot view();

    /** The deletion of a stored row, if the {@link #view} sees one. */
    @Nullable Deletions deletionOf(int row);
}
