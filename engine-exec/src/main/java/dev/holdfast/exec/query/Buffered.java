package dev.holdfast.exec.query;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Keeps copies of batches, and gives them back in order. */
public final class Buffered implements Operator {
    private final Arena arena;
    private final ArrayDeque<Batch> batches = new ArrayDeque<>();

    public Buffered(Arena arena) {
        this.arena = arena;
    }

    public Buffered addAll(Operator source) {
        for (Batch batch = source.next(); batch != null; batch = source.next()) {
            add(batch);
        }
        return this;
    }

    public void add(Batch batch) {
        if (batch.size() == 0) {
            return;
        }
        if (batches.isEmpty() || batches.getLast().size() + batch.size() > Batch.DEFAULT_ROWS) {
            batches.add(new Batch(batch.width()));
        }
        batches.getLast().append(batch, 0, batch.size(), arena);
    }

    @Override
    public @Nullable Batch next() {
        return batches.poll();
    }
}
