package dev.holdfast.exec.run;

import java.util.function.Supplier;

/**
 * A command that can keep its buffers from one run to the next within a transaction, so that a
 * prepared one-row statement does not set up its pipeline for every row.
 */
public interface Repeatable extends Command {
    /** Whether its runs return no rows, and take nothing more from the execution's arena. */
    boolean keepsItsBuffers();

    /**
     * Sets it up. Each call of the result is one run, with the execution's parameters at that time.
     */
    Supplier<Result> open(Execution execution);

    @Override
    default Result run(Execution execution) {
        return open(execution).get();
    }
}
