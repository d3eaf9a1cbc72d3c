package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import java.util.List;
import java.util.function.IntUnaryOperator;

/** Hears how a rejecting load goes. If it throws, the load fails. */
public interface LoadListener {
    default boolean wantsFields() {
        return false;
    }

    /** Whether to trace knock-ons to their roots, and to report a key that rejected rows share. */
    default boolean wantsCauses() {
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

    /**
     * Called last, if there are assertions. {@code lines} has the line of a row id, or 0 if this
     * load did not store it.
     */
    default void stored(TableDef table, IntUnaryOperator lines) {}
}
