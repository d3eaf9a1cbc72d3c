package dev.holdfast.exec.load.reject;

import java.util.List;

/** Hears how a rejecting load goes. If it throws, the load fails. */
public interface LoadListener {
    default boolean wantsFields() {
        return false;
    }

    /** Called after each batch, with the number of its rows. */
    default void advanced(int rows) {}

    /** Called once every row's fate is known, before any is explained. */
    default void counted(List<LoadCounts> counts) {}

    /**
     * Called for the tables in the order of {@link #counted}, and for each table's rows by line.
     */
    void rejected(LoadCounts counts, RejectedRow row);
}
