package dev.holdfast.exec.query.join;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.Exprs;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds batches of some columns of a join from pairs of a left position and a right row. */
final class JoinBatchBuilder {
    /** In place of a right row: NULL in all its columns. */
    static final int NO_ROW = -1;

    private final Matches matches;
    private final int[] leftColumns;
    private final int[] rightColumns;
    private final Batch output;
    private final Batch fetched;
    private int[] present = {};

    JoinBatchBuilder(Join join, BitSet columns, Matches matches, Arena arena) {
        List<SqlType> types = join.types();
        this.matches = matches;
        this.leftColumns = Exprs.intersection(columns, join.left().columns()).stream().toArray();
        this.rightColumns = Exprs.intersection(columns, join.right().columns()).stream().toArray();
        this.output = new Batch(types.size());
        this.fetched = new Batch(types.size());
        for (int column : leftColumns) {
            output.put(column, arena.vector(types.get(column)));
        }
        for (int column : rightColumns) {
            output.put(column, arena.vector(types.get(column)));
            fetched.put(column, join.kind().keepsLeft() ? arena.vector(types.get(column)) : null);
        }
    }

    /** Without a {@code left} batch, its columns are NULL. */
    Batch build(@Nullable Batch left, RowPairs pairs) {
        int count = pairs.count;
        for (int column : leftColumns) {
            if (left == null) {
                output.column(column).fill(0, count, null);
            } else {
                output.column(column).gather(left.column(column), pairs.positions, count);
            }
        }
        if (rightColumns.length > 0) {
            fetchRight(pairs.rows, count);
        }
        return output.resize(count);
    }

    private void fetchRight(int[] rows, int count) {
        if (present.length < count) {
            present = new int[count];
        }
        int real = 0;
        for (int i = 0; i < count; i++) {
            if (rows[i] != NO_ROW) {
                present[real++] = rows[i];
            }
        }
        if (real > 0) {
            matches.fetch(present, real, rightColumns, real == count ? output : fetched);
        }
        for (int c = 0; real < count && c < rightColumns.length; c++) {
            Vector source = fetched.column(rightColumns[c]);
            Vector target = output.column(rightColumns[c]).reserve(count);
            for (int i = 0, from = 0; i < count; i++) {
                if (rows[i] == NO_ROW) {
                    target.setNull(i);
                } else {
                    target.copyRow(source, from++, i);
                }
            }
        }
    }
}
