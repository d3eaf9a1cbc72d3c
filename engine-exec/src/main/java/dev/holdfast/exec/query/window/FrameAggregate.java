package dev.holdfast.exec.query.window;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.aggregate.Accumulator;
import dev.holdfast.exec.query.aggregate.Accumulators;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate over the frame of each row.
 *
 * <p>If its groups can be merged, each run of the frame is a queue made of two stacks, and a row
 * costs a constant number of merges however wide the frame is. Any other aggregate starts over
 * unless the frame has only grown.
 */
final class FrameAggregate implements WindowFunction {
    private static final int RESULT = 0;

    private final AggregateCall call;
    private final WindowRows rows;
    private final FrameCursor frames;
    private final QueryContext context;
    private final Batch arguments;
    private final @Nullable Vector filter;
    private final Batch part;
    private final int[] positions;
    private final int[] groups;
    private final Run[] runs;

    /** The result of the last frame that was computed. */
    private final Vector latest;

    private int groupCount;
    private Arena state;
    private Accumulator accumulator;

    /** The indexes that an accumulator which cannot merge has taken. */
    private int takenFrom;

    private int takenTo;

    FrameAggregate(
            AggregateCall call,
            WindowRows rows,
            Vector[] inputs,
            FrameCursor frames,
            QueryContext context) {
        int arity = call.arguments().size();
        this.call = call;
        this.rows = rows;
        this.frames = frames;
        this.context = context;
        this.arguments = Batch.of(rows.size(), Arrays.copyOf(inputs, arity));
        this.filter = inputs.length > arity ? inputs[arity] : null;
        this.part = new Batch(arity);
        this.positions = new int[Math.min(Batch.DEFAULT_ROWS, rows.size())];
        this.groups = new int[positions.length];
        this.latest = context.arena().vector(call.type());
        this.runs = new Run[frames.runs()];
        Arrays.setAll(runs, Run::new);
        this.state = context.newArena();
        context.arena().onClose(() -> state.close());
        this.accumulator = Accumulators.of(call, context, state);
        this.groupCount = 1 + runs.length;
        accumulator.extend(groupCount);
    }

    @Override
    public void write(int from, int count, Vector into) {
        for (int i = 0; i < count; i++) {
            if (frames.advance(from + i) || from + i == 0) {
                int group =
                        accumulator instanceof Accumulator.Mergeable mergeable
                                ? slide(mergeable)
                                : recompute();
                accumulator.write(group, latest, 0);
            }
            into.copyRow(latest, 0, i);
        }
    }

    /** Returns the group that holds the frame. */
    private int slide(Accumulator.Mergeable states) {
        for (Run run : runs) {
            run.move(states);
        }
        if (runs.length == 1 && runs[0].start == runs[0].middle) {
            return runs[0].back();
        }
        states.clear(RESULT);
        for (Run run : runs) {
            if (run.start < run.middle) {
                states.merge(RESULT, run.suffix(run.start));
            }
            states.merge(RESULT, run.back());
        }
        return RESULT;
    }

    private int recompute() {
        context.checkInterrupts();
        if (runs.length == 1 && frames.from(0) == takenFrom) {
            add(takenTo, frames.to(0), RESULT, 0);
        } else {
            state.close();
            state = context.newArena();
            accumulator = Accumulators.of(call, context, state);
            accumulator.extend(1);
            for (int run = 0; run < runs.length; run++) {
                add(frames.from(run), frames.to(run), RESULT, 0);
            }
        }
        takenFrom = frames.from(0);
        takenTo = frames.to(0);
        return RESULT;
    }

    /**
     * Adds the first row to {@code group}, and each later row to the group that lies {@code step}
     * further.
     */
    private void add(int from, int to, int group, int step) {
        for (int index = from; index < to; ) {
            int count = 0;
            for (int end = Math.min(to, index + positions.length); index < end; index++) {
                int row = rows.row(index);
                if (filter == null || (!filter.isNull(row) && filter.getBoolean(row))) {
                    positions[count] = row;
                    groups[count++] = group + (index - from) * step;
                }
            }
            if (count > 0) {
                accumulator.add(part.gather(arguments, positions, count, context.arena()), groups);
            }
            if (index < to) {
                context.checkInterrupts();
            }
        }
    }

    /**
     * One run of the frame. Each index from {@code start} to {@code middle} has a group with the
     * rows from it to {@code middle}, and one more group has the rows from there to {@code end}.
     * The runs take the group numbers in turn.
     */
    private final class Run {
        private final int number;
        private int start;
        private int middle;
        private int end;

        Run(int number) {
            this.number = number;
        }

        int back() {
            return 1 + number;
        }

        int suffix(int index) {
            return back() + (middle - index) * runs.length;
        }

        void move(Accumulator.Mergeable states) {
            start = frames.from(number);
            if (start >= end) {
                middle = start;
                end = start;
                states.clear(back());
            } else if (start > middle) {
                middle = end;
                states.clear(back());
                stackSuffixes(states);
            }
            add(end, frames.to(number), back(), 0);
            end = frames.to(number);
        }

        private void stackSuffixes(Accumulator.Mergeable states) {
            groupCount = Math.max(groupCount, suffix(start) + 1);
            states.extend(groupCount);
            for (int index = start; index < middle; index++) {
                states.clear(suffix(index));
            }
            add(start, middle, suffix(start), -runs.length);
            for (int index = middle - 2; index >= start; index--) {
                states.merge(suffix(index), suffix(index + 1));
                if (index % Batch.DEFAULT_ROWS == 0) {
                    context.checkInterrupts();
                }
            }
        }
    }
}
