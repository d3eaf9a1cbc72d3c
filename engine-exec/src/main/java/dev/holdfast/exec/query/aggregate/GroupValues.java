package dev.holdfast.exec.query.aggregate;

import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.query.LongArray;
import org.jspecify.annotations.Nullable;

/**
 * One replaceable value for each group. Those of variable width are appended, and old ones are
 * dropped now and then.
 */
final class GroupValues {
    private static final int SLACK = 1024;

    /** A place in {@link #values} plus one, or 0 for a group that has none. */
    private final LongArray places;

    private Vector values;
    private Vector spare;
    private int groups;
    private int used;

    GroupValues(SqlType type, Arena arena) {
        this.places = new LongArray(arena);
        this.values = arena.vector(type);
        this.spare = arena.vector(type);
    }

    void extend(int count) {
        groups = count;
        places.extend(count);
    }

    /** Good until the next change. */
    Vector values() {
        return values;
    }

    /** Negative if the group has no value. */
    int place(int group) {
        return (int) places.get(group) - 1;
    }

    void set(int group, Vector source, int row) {
        int place = claim(group);
        values.copyRow(source, row, place);
    }

    void set(int group, Object value) {
        int place = claim(group);
        values.set(place, value);
    }

    @Nullable Object get(int group) {
        return place(group) < 0 ? null : values.get(place(group));
    }

    void clear(int group) {
        places.set(group, 0);
    }

    /** Gives a group the value that another has. */
    void copy(int from, int to) {
        if (values.layout() == Layout.VARIABLE) {
            // Such a value is never overwritten, so the two can share it.
            places.set(to, places.get(from));
        } else {
            int place = claim(to);
            values.copyRow(values, place(from), place);
        }
    }

    private int claim(int group) {
        if (values.layout() != Layout.VARIABLE && place(group) >= 0) {
            return place(group);
        }
        if (used > 2L * groups + SLACK) {
            compact();
        }
        values.reserve(++used);
        places.set(group, used);
        return used - 1;
    }

    private void compact() {
        Vector old = values;
        values = spare.reserve(groups);
        spare = old;
        used = 0;
        for (int group = 0; group < groups; group++) {
            if (place(group) >= 0) {
                values.copyRow(old, place(group), used++);
                places.set(group, used);
            }
        }
    }
}
