package dev.holdfast.core.store;

import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.txn.Change;
import java.util.function.Consumer;

/**
 * The creation or dropping of a table, column, index or counter.
 *
 * @param bytes about how much work it is to repeat from the log, in bytes of rows
 */
record StructureChange(
        LogOp op,
        int id,
        Consumer<ByteWriter> details,
        long bytes,
        Runnable onUndo,
        Runnable onRetire)
        implements Change {
    @Override
    public void undo() {
        onUndo.run();
    }

    @Override
    public void retire() {
        onRetire.run();
    }
}
