package dev.holdfast.exec.query;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import org.jspecify.annotations.Nullable;

/** Hands on the rows of an operator one at a time. */
public final class SingleRows implements Operator {
    private final Operator input;
    private final Arena arena;
    private @Nullable Batch batch;
    private @Nullable Batch row;
    private int next;

    public SingleRows(Operator input, Arena arena) {
        this.input = input;
        this.arena = arena;
    }

    @Override
    public @Nullable Batch next() {
        if (batch == null || next == batch.size()) {
            batch = input.next();
            next = 0;
        }
        if (batch == null) {
            return null;
        }
        if (row == null) {
            row = new Batch(batch.width());
        }
        return row.resize(0).append(batch, next++, 1, arena);
    }
}
