package dev.holdfast.exec.query;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import java.util.List;

/** Drops from batches the rows whose key it has seen before. */
public final class Deduplicator {
    private final List<Integer> columns;
    private final Arena arena;
    private final GroupTable seen;
    private final Vector[] key;
    private final Batch kept;
    private int[] positions = {};

    public Deduplicator(List<SqlType> types, List<Integer> columns, Arena arena) {
        this.columns = columns;
        this.arena = arena;
        this.seen = new GroupTable(columns.stream().map(types::get).toList(), arena);
        this.key = new Vector[columns.size()];
        this.kept = new Batch(types.size());
    }

    /** The result may be empty. */
    public Batch keepNew(Batch batch) {
        Arrays.setAll(key, i -> batch.column(columns.get(i)));
        if (positions.length < batch.size()) {
            positions = new int[batch.size()];
        }
        int before = seen.size();
        int[] groups = seen.add(key, batch.size());
        int count = 0;
        for (int row = 0; row < batch.size(); row++) {
            if (groups[row] == before + count) {
                positions[count++] = row;
            }
        }
        return count == batch.size() ? batch : kept.gather(batch, positions, count, arena);
    }

    Operator over(Operator source) {
        return () -> {
            for (Batch batch = source.next(); batch != null; batch = source.next()) {
                Batch fresh = keepNew(batch);
                if (fresh.size() > 0) {
                    return fresh;
                }
            }
            return null;
        };
    }
}
