package dev.holdfast.exec.query.window;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.LongArray;
import org.jspecify.annotations.Nullable;

/**
 * The functions that fetch a value from another row: {@code lag}, {@code lead}, {@code
 * first_value}, {@code last_value} and {@code nth_value}. They count all rows, or with IGNORE NULLS
 * those that have a value.
 */
final class Navigation implements WindowFunction {
    private static final int NONE = -1;

    private final String name;
    private final WindowRows rows;
    private final FrameCursor frames;
    private final Vector values;
    private final @Nullable Vector offsets;
    private final @Nullable Vector defaults;

    /** With IGNORE NULLS: how many values come before each index, and the index of each value. */
    private final @Nullable LongArray valuesBefore;

    private final @Nullable LongArray valueIndexes;
    private int partitionStart;
    private int partitionEnd;

    Navigation(
            WindowCall call,
            WindowRows rows,
            Vector[] arguments,
            FrameCursor frames,
            QueryContext context) {
        this.name = call.call().name();
        this.rows = rows;
        this.frames = frames;
        this.values = arguments[0];
        this.offsets = arguments.length > 1 ? arguments[1] : null;
        this.defaults = arguments.length > 2 ? arguments[2] : null;
        this.valuesBefore =
                call.ignoreNulls() ? new LongArray(context.arena()).extend(rows.size() + 1L) : null;
        this.valueIndexes =
                call.ignoreNulls() ? new LongArray(context.arena()).extend(rows.size()) : null;
        if (valuesBefore != null && valueIndexes != null) {
            for (int index = 0, count = 0; index < rows.size(); index++) {
                if (!values.isNull(rows.row(index))) {
                    valueIndexes.set(count++, index);
                }
                valuesBefore.set(index + 1, count);
            }
        }
    }

    @Override
    public void write(int from, int count, Vector into) {
        int direction = name.equals("lag") ? -1 : name.equals("lead") ? 1 : 0;
        boolean last = name.equals("last_value");
        for (int i = 0; i < count; i++) {
            int index = from + i;
            if (direction == 0) {
                frames.advance(index);
            } else if (index == partitionEnd) {
                partitionStart = index;
                partitionEnd = rows.partitionEnd(index);
            }
            if (offsets != null && offsets.isNull(rows.row(index))) {
                into.setNull(i);
                continue;
            }
            long offset = offsets == null ? 1 : offsets.getInt(rows.row(index));
            int found =
                    direction != 0
                            ? inPartition(index, direction * offset)
                            : last ? lastInFrame() : inFrame(offset);
            if (found != NONE) {
                into.copyRow(values, rows.row(found), i);
            } else if (defaults != null) {
                into.copyRow(defaults, rows.row(index), i);
            } else {
                into.setNull(i);
            }
        }
    }

    private int inPartition(int index, long distance) {
        if (distance == 0) {
            return index;
        }
        long place =
                distance < 0
                        ? countBefore(index) + distance
                        : countBefore(index + 1) + distance - 1;
        return place >= countBefore(partitionStart) && place < countBefore(partitionEnd)
                ? indexOf(place)
                : NONE;
    }

    private int inFrame(long nth) {
        if (nth <= 0) {
            throw SqlState.INVALID_ARGUMENT_FOR_NTH_VALUE.error(
                    "argument of nth_value must be greater than zero");
        }
        long toSkip = nth - 1;
        for (int run = 0; run < frames.runs(); run++) {
            long place = countBefore(frames.from(run)) + toSkip;
            toSkip = place - countBefore(frames.to(run));
            if (toSkip < 0) {
                return indexOf(place);
            }
        }
        return NONE;
    }

    private int lastInFrame() {
        for (int run = frames.runs() - 1; run >= 0; run--) {
            if (countBefore(frames.from(run)) < countBefore(frames.to(run))) {
                return indexOf(countBefore(frames.to(run)) - 1);
            }
        }
        return NONE;
    }

    private long countBefore(int index) {
        return valuesBefore == null ? index : valuesBefore.get(index);
    }

    private int indexOf(long place) {
        return (int) (valueIndexes == null ? place : valueIndexes.get((int) place));
    }
}
