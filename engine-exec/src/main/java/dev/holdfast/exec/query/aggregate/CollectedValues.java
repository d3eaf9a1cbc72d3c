package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.LongArray;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An aggregate that keeps all its input, and makes each result from the rows of a group. */
final class CollectedValues implements Accumulator {
    static final int NONE = -1;

    /** Makes the result of a group that has at least one row. */
    interface Finisher {
        void write(CollectedValues input, int group, Vector into, int row);
    }

    private final Arena arena;
    private final Finisher finisher;
    private final Batch kept;
    private final Batch view;

    /** Both hold a row plus one. */
    private final LongArray lastOfGroup;

    private final LongArray previousOfRow;

    CollectedValues(List<Expr> arguments, Arena arena, Finisher finisher) {
        this.arena = arena;
        this.finisher = finisher;
        this.kept = new Batch(arguments.size());
        this.view = new Batch(arguments.size());
        this.lastOfGroup = new LongArray(arena);
        this.previousOfRow = new LongArray(arena);
    }

    @Override
    public void extend(int groups) {
        lastOfGroup.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        previousOfRow.extend((long) kept.size() + arguments.size());
        for (int row = 0; row < arguments.size(); row++) {
            previousOfRow.set(kept.size() + row, lastOfGroup.get(groups[row]));
            lastOfGroup.set(groups[row], kept.size() + row + 1L);
        }
        for (int i = 0; i < view.width(); i++) {
            view.put(i, arguments.column(i));
        }
        kept.append(view, 0, arguments.size(), arena);
    }

    @Override
    public void write(int group, Vector into, int row) {
        if (last(group) == NONE) {
            into.setNull(row);
        } else {
            finisher.write(this, group, into, row);
        }
    }

    /** {@code string_agg}: each value but the first comes after its own delimiter. */
    void concatenate(int group, Vector into, int row) {
        Vector values = kept.column(0);
        Vector delimiters = kept.column(1);
        long length = 0;
        int first = NONE;
        for (int at = last(group); at != NONE; at = before(at)) {
            if (!values.isNull(at)) {
                length += length(values, at) + (long) length(delimiters, at);
                first = at;
            }
        }
        if (first == NONE) {
            into.setNull(row);
            return;
        }
        length -= length(delimiters, first);
        long end = into.openBytes(row, ValueText.checkedSize(length)) + length;
        for (int at = last(group); at != first; at = before(at)) {
            if (!values.isNull(at)) {
                end = copyBefore(delimiters, at, copyBefore(values, at, end));
            }
        }
        copyBefore(values, first, end);
    }

    void array(int group, Vector into, int row) {
        Vector values = kept.column(0);
        int count = 0;
        long bytes = 0;
        for (int at = last(group); at != NONE; at = before(at)) {
            count++;
            bytes += values.layout() == Layout.VARIABLE ? length(values, at) : 0;
        }
        ArrayValues.requireRoom(count, bytes);
        @Nullable Object[] elements = new Object[count];
        for (int at = last(group); at != NONE; at = before(at)) {
            elements[--count] = values.get(at);
        }
        into.set(row, Arrays.<@Nullable Object>asList(elements));
    }

    Vector column(int index) {
        return kept.column(index);
    }

    /** The latest row of a group, or {@link #NONE}. */
    int last(int group) {
        return (int) lastOfGroup.get(group) - 1;
    }

    /** The row of the same group that came before, or {@link #NONE}. */
    int before(int row) {
        return (int) previousOfRow.get(row) - 1;
    }

    private static int length(Vector source, int row) {
        return source.isNull(row) ? 0 : source.length(row);
    }

    /** Returns where the copy starts. */
    private static long copyBefore(Vector source, int row, long end) {
        long start = end - length(source, row);
        Memory.copy(source.bytesAddress() + source.offset(row), start, length(source, row));
        return start;
    }
}
