package dev.holdfast.exec.constraint;

import dev.holdfast.core.table.RowStatus;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.vector.Batch;
import org.jspecify.annotations.Nullable;

/**
 * Checks batches of rows against one key. There is one for each kind of key, and statements, loads,
 * ALTER and verification all use it. It goes by the rows' values, laid out by column id, so they
 * need not be stored. It serves one thread, and never waits.
 */
public interface KeyCheck {
    /** Says which stored rows count as a row's rival or parent. It must not touch another table. */
    interface Filter {
        Filter ALL = (index, storedRow, status) -> true;

        /**
         * Asked about the stored rows with the key of the row at {@code index}, until one counts.
         */
        boolean counts(int index, int storedRow, RowStatus status);

        /**
         * Whether a stored row is no rival whatever its key and its state, which then need not be
         * read.
         */
        default boolean ignores(int index, int storedRow) {
            return false;
        }

        /**
         * Whether a row that is {@link RowStatus#isGone gone} can count, where versions are
         * checked.
         */
        default boolean countsGoneRows() {
            return true;
        }
    }

    /** Hears of the rows that do not pass. */
    interface Findings {
        /**
         * Without a blocker the row breaks the rule. With one, that depends on how the blocker
         * ends.
         */
        void add(int index, @Nullable Blocker blocker);
    }

    /**
     * Checks against the latest state. Only rows that no other transaction can take away are put to
     * the filter.
     */
    void checkLatest(Batch rows, Filter filter, Findings findings);

    /**
     * Checks against every stored version that the filter lets count, so no finding has a blocker.
     */
    void checkVersions(Batch rows, Filter filter, Findings findings);
}
