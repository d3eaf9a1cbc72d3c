package dev.holdfast.exec.command;

import dev.holdfast.exec.write.WriteContext;
import java.util.function.Supplier;

/**
 * A command that can keep its buffers from one run to the next within a transaction, so that a
 * prepared one-row statement does not set up its pipeline for every row.
 */
public interface ReusableCommand extends Command {
    /** Whether its runs return no rows, and take nothing more from the execution's arena. */
    boolean keepsItsBuffers();

    /**
     * Sets it up. Each call of the result is one run, with the execution's parameters at that time.
     */
    Supplier<Result> open(WriteContext context);

    @Override
    default Result run(WriteContext context) {
        return open(context).get();
    }
}
