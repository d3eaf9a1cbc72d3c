package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;

/** The least value, the greatest, or with a direction of 0 the first. NULL is passed over. */
final class MinMax implements Accumulator.Mergeable {
    private final int direction;
    private final GroupValues best;

    MinMax(SqlType type, int direction, Arena arena) {
        this.direction = direction;
        this.best = new GroupValues(type, arena);
    }

    @Override
    public void extend(int groups) {
        best.extend(groups);
    }

    @Override
    public void add(Batch arguments, int[] groups) {
        Vector values = arguments.column(0);
        for (int row = 0; row < arguments.size(); row++) {
            int place = best.place(groups[row]);
            if (!values.isNull(row)
                    && (place < 0
                            || (direction != 0
                                    && Integer.signum(
                                                    Keys.compare(values, row, best.values(), place))
                                            == direction))) {
                best.set(groups[row], values, row);
            }
        }
    }

    @Override
    public void clear(int group) {
        best.clear(group);
    }

    @Override
    public void merge(int group, int other) {
        int place = best.place(group);
        int rival = best.place(other);
        if (rival >= 0
                && (place < 0
                        || (direction != 0
                                && Integer.signum(
                                                Keys.compare(
                                                        best.values(), rival, best.values(), place))
                                        == direction))) {
            best.copy(other, group);
        }
    }

    @Override
    public void write(int group, Vector into, int row) {
        if (best.place(group) < 0) {
            into.setNull(row);
        } else {
            into.copyRow(best.values(), best.place(group), row);
        }
    }
}
