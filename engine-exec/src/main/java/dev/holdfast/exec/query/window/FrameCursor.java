package dev.holdfast.exec.query.window;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.Framing;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.context.QueryContext;
import org.jspecify.annotations.Nullable;

/**
 * Finds the frame of each row in turn, as runs of indexes: one, or with EXCLUDE those before,
 * within and after what is left out. Neither end of a run ever moves back.
 */
final class FrameCursor {
    private final Frame frame;
    private final WindowRows rows;
    private final Edge start;
    private final Edge end;
    private final boolean needsPeers;
    private final int[] from;
    private final int[] to;
    private int partitionStart;
    private int partitionEnd;
    private int peerStart;
    private int peerEnd;
    private int peerGroup;

    FrameCursor(Frame frame, WindowRows rows, QueryContext context) {
        this.frame = frame;
        this.rows = rows;
        this.start = new Edge(frame.start(), frame.startOffset(), false, context);
        this.end = new Edge(frame.end(), frame.endOffset(), true, context);
        this.needsPeers =
                frame.unit() != Framing.Unit.ROWS
                        || frame.exclusion() != Framing.Exclusion.NO_OTHERS;
        this.from = new int[frame.exclusion() == Framing.Exclusion.NO_OTHERS ? 1 : 3];
        this.to = new int[from.length];
    }

    int runs() {
        return from.length;
    }

    int from(int run) {
        return from[run];
    }

    /** Exclusive, and never less than {@link #from}. */
    int to(int run) {
        return to[run];
    }

    /** Moves to the next row, and says whether its frame differs from that of the one before. */
    boolean advance(int index) {
        if (index == partitionEnd) {
            partitionStart = index;
            partitionEnd = rows.partitionEnd(index);
            peerGroup = -1;
            start.restart();
            end.restart();
        }
        if (needsPeers && index == peerEnd) {
            peerStart = index;
            peerEnd = rows.peerEnd(index);
            peerGroup++;
        }
        int first = start.locate(index);
        int limit = Math.max(first, end.locate(index));
        if (from.length == 1) {
            return set(0, first, limit);
        }
        boolean alone = frame.exclusion() == Framing.Exclusion.CURRENT_ROW;
        int kept = frame.exclusion() == Framing.Exclusion.TIES ? 1 : 0;
        boolean before = set(0, first, clamp(alone ? index : peerStart, first, limit));
        boolean own = set(1, clamp(index, first, limit), clamp((long) index + kept, first, limit));
        boolean after = set(2, clamp(alone ? index + 1 : peerEnd, first, limit), limit);
        return before || own || after;
    }

    private boolean set(int run, int first, int limit) {
        boolean changed =
                (first != from[run] || limit != to[run]) && (first < limit || from[run] < to[run]);
        from[run] = first;
        to[run] = limit;
        return changed;
    }

    private static int clamp(long value, int least, int greatest) {
        return (int) Math.max(least, Math.min(greatest, value));
    }

    /** The start of the frame, or the index after its end. */
    private final class Edge {
        private final Framing.Bound bound;
        private final boolean isEnd;
        private final @Nullable RangeOffset range;

        /** Rows or groups from the current one to this edge. */
        private final long steps;

        private int position;
        private int group;

        Edge(Framing.Bound bound, Expr offset, boolean isEnd, QueryContext context) {
            this.bound = bound;
            this.isEnd = isEnd;
            String name = isEnd ? "frame ending offset" : "frame starting offset";
            Object value = bound.hasOffset() ? context.valueOf(offset) : Long.valueOf(0);
            if (value == null) {
                throw SqlState.NULL_VALUE_NOT_ALLOWED.error(name + " must not be null");
            }
            boolean preceding = bound == Framing.Bound.PRECEDING;
            this.range =
                    bound.hasOffset() && frame.unit() == Framing.Unit.RANGE
                            ? new RangeOffset(
                                    rows.rangeValues(), rows.rangeKey(), value, preceding, context)
                            : null;
            long count = range == null ? Math.min((Long) value, Integer.MAX_VALUE) : 0;
            if (count < 0) {
                throw SqlState.INVALID_FRAME_OFFSET.error(name + " must not be negative");
            }
            this.steps = (preceding ? -count : count) + (isEnd ? 1 : 0);
        }

        void restart() {
            position = partitionStart;
            group = 0;
        }

        int locate(int index) {
            if (bound == Framing.Bound.UNBOUNDED_PRECEDING) {
                return partitionStart;
            } else if (bound == Framing.Bound.UNBOUNDED_FOLLOWING) {
                return partitionEnd;
            } else if (frame.unit() == Framing.Unit.ROWS) {
                return clamp(index + steps, partitionStart, partitionEnd);
            } else if (range == null) {
                for (; group < peerGroup + steps && position < partitionEnd; group++) {
                    position = position == peerStart ? peerEnd : rows.peerEnd(position);
                }
            } else if (index == peerStart) {
                int current = rows.row(index);
                while (position < partitionEnd
                        && range.compare(rows.row(position), current) < (isEnd ? 1 : 0)) {
                    position++;
                }
            }
            return position;
        }
    }
}
