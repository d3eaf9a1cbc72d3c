package dev.holdfast.exec.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.LongArray;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An aggregate that keeps all its input, and makes each result from the rows of a group. */
final class Collecting implements Accumulator {
    /** Makes a result from some rows of the arguments, at least one. */
    interface Finisher {
        void write(Batch arguments, int[] rows, Vector into, int row);
    }

    private final Arena arena;
    private final Finisher finisher;
    private final Batch kept;
    private final Batch view;

    /** Both hold a row plus one. */
    private final LongArray lastOfGroup;

    private final LongArray previousOfRow;
    private final LongArray counts;

    Collecting(List<Expr> arguments, Arena arena, Finisher finisher) {
        this.arena = arena;
        this.finisher = finisher;
        this.kept = new Batch(arguments.size());
        this.view = new Batch(arguments.size());
        this.lastOfGroup = new LongArray(arena);
        this.previousOfRow = new LongArray(arena);
        this.counts = new LongArray(arena);
    }

    @Override
    public void extend(int groups) {
        lastOfGroup.extend(groups);
        counts.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        previousOfRow.extend((long) kept.size() + arguments.size());
        for (int row = 0; row < arguments.size(); row++) {
            previousOfRow.set(kept.size() + row, lastOfGroup.get(groups[row]));
            lastOfGroup.set(groups[row], kept.size() + row + 1L);
            counts.add(groups[row], 1);
        }
        for (int i = 0; i < view.width(); i++) {
            view.put(i, arguments.column(i));
        }
        kept.append(view, 0, arguments.size(), arena);
    }

    @Override
    public void write(int group, Vector into, int row) {
        int[] rows = new int[(int) counts.get(group)];
        for (int i = rows.length - 1; i >= 0; i--) {
            rows[i] =
                    (int)
                                    (i == rows.length - 1
                                            ? lastOfGroup.get(group)
                                            : previousOfRow.get(rows[i + 1]))
                            - 1;
        }
        if (rows.length == 0) {
            into.setNull(row);
        } else {
            finisher.write(kept, rows, into, row);
        }
    }

    /** {@code string_agg}: each value but the first comes after its own delimiter. */
    static void concatenate(Batch arguments, int[] rows, Vector into, int row) {
        Vector values = arguments.column(0);
        Vector delimiters = arguments.column(1);
        int[] present = Arrays.stream(rows).filter(at -> !values.isNull(at)).toArray();
        if (present.length == 0) {
            into.setNull(row);
            return;
        }
        int length = 0;
        for (int i = 0; i < present.length; i++) {
            length += (i == 0 ? 0 : length(delimiters, present[i])) + length(values, present[i]);
        }
        long address = into.openBytes(row, length);
        for (int i = 0; i < present.length; i++) {
            address =
                    copy(
                            values,
                            present[i],
                            i == 0 ? address : copy(delimiters, present[i], address));
        }
    }

    static void array(Batch arguments, int[] rows, Vector into, int row) {
        into.set(
                row,
                Arrays.stream(rows).<@Nullable Object>mapToObj(arguments.column(0)::get).toList());
    }

    private static int length(Vector source, int row) {
        return source.isNull(row) ? 0 : source.length(row);
    }

    private static long copy(Vector source, int row, long address) {
        Memory.copy(source.bytesAddress() + source.offset(row), address, length(source, row));
        return address + length(source, row);
    }
}
