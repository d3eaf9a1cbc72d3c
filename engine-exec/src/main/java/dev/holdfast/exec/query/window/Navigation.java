package dev.holdfast.exec.query.window;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Batch;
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
    private static final int NULL_OFFSET = -2;

    private final String name;
    private final WindowRows rows;
    private final FrameCursor frames;
    private final Vector values;
    private final @Nullable Vector offsets;
    private final @Nullable Vector defaults;

    /** With IGNORE NULLS: how many values come before each index, and the index of each value. */
    private final @Nullable LongArray valuesBefore;

    private final @Nullable LongArray valueIndexes;

    /** For each row of a batch: the row whose value it takes, or why there is none. */
    private final int[] sources;

    /** The same, with any row in place of none. */
    private final int[] positions;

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
        this.sources = new int[Math.min(Batch.DEFAULT_ROWS, rows.size())];
        this.positions = new int[sources.length];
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
        if (name.equals("lag") || name.equals("lead")) {
            findInPartitions(from, count, name.equals("lag") ? -1 : 1);
        } else {
            findInFrames(from, count, name.equals("last_value"));
        }
        // Values of variable width can only be written in order.
        boolean gathers = into.layout() != Layout.VARIABLE;
        if (gathers) {
            for (int i = 0; i < count; i++) {
                positions[i] = Math.max(0, sources[i]);
            }
            into.gather(values, positions, count);
        }
        for (int i = 0; i < count; i++) {
            if (sources[i] < 0 || !gathers) {
                writeRow(from + i, sources[i], into, i);
            }
        }
    }

    private void writeRow(int index, int source, Vector into, int at) {
        if (source >= 0) {
            into.copyRow(values, source, at);
        } else if (source == NONE && defaults != null) {
            into.copyRow(defaults, rows.row(index), at);
        } else {
            into.setNull(at);
        }
    }

    private void findInPartitions(int from, int count, int direction) {
        for (int index = from; index < from + count; index++) {
            if (index == partitionEnd) {
                partitionStart = index;
                partitionEnd = rows.partitionEnd(index);
            }
            sources[index - from] =
                    hasNullOffset(index)
                            ? NULL_OFFSET
                            : rowOf(inPartition(index, direction * offset(index)));
        }
    }

    private void findInFrames(int from, int count, boolean last) {
        for (int index = from; index < from + count; index++) {
            frames.advance(index);
            sources[index - from] =
                    hasNullOffset(index)
                            ? NULL_OFFSET
                            : rowOf(last ? lastInFrame() : inFrame(offset(index)));
        }
    }

    private boolean hasNullOffset(int index) {
        return offsets != null && offsets.isNull(rows.row(index));
    }

    private long offset(int index) {
        return offsets == null ? 1 : offsets.getInt(rows.row(index));
    }

    private int rowOf(int index) {
        return index == NONE ? NONE : rows.row(index);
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
