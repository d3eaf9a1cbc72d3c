package dev.holdfast.exec.expr.eval;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.Casts;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives keys the encodings of an index's columns, so that they can be looked up in it. */
public final class KeyAdapter {
    private final List<SqlType> types;
    private final ZoneId zone;
    private final Arena arena;
    private final @Nullable Vector[] converted;
    private final BitSet unmatchable = new BitSet();

    public KeyAdapter(List<SqlType> indexTypes, ZoneId zone, Arena arena) {
        this.types = indexTypes;
        this.zone = zone;
        this.arena = arena;
        this.converted = new Vector[indexTypes.size()];
    }

    /** Returns the keys, converted where they need to be. */
    public Vector[] adapt(Vector[] keys, int count) {
        unmatchable.clear();
        Vector[] adapted = keys;
        for (int i = 0; i < keys.length; i++) {
            if (!comparesDirectly(keys[i].type(), types.get(i))) {
                Vector target = converted[i] != null ? converted[i] : arena.vector(types.get(i));
                converted[i] = target;
                adapted = adapted == keys ? keys.clone() : adapted;
                adapted[i] = convert(keys[i], count, target.reserve(count));
            }
        }
        return adapted;
    }

    /** Whether a key of the last call has a value that its column of the index cannot hold. */
    public boolean matchesNothing(int position) {
        return unmatchable.get(position);
    }

    private static boolean comparesDirectly(SqlType key, SqlType column) {
        return (key.kind().isInteger() && column.kind().isInteger())
                || (key.sharesEncodingWith(column)
                        && (key.kind() == TypeKind.CHAR) == (column.kind() == TypeKind.CHAR));
    }

    private Vector convert(Vector source, int count, Vector target) {
        for (int row = 0; row < count; row++) {
            Object value = source.get(row);
            Object equal = value == null ? null : equalValue(value, source.type(), target.type());
            unmatchable.set(row, unmatchable.get(row) || (value != null && equal == null));
            target.set(row, equal);
        }
        return target;
    }

    private @Nullable Object equalValue(Object value, SqlType from, SqlType to) {
        try {
            Object result =
                    Casts.convert(
                            value, from, to.isScaledLong() ? to : to.unbounded(), false, zone);
            // The two are compared in the type to which one of them converts implicitly.
            boolean widened = !to.isScaledLong() && Casts.allows(from, to, Casts.Place.IMPLICIT);
            return widened
                            || ValueOrder.compare(
                                            from,
                                            value,
                                            Casts.convert(
                                                    result, to, from.unbounded(), false, zone))
                                    == 0
                    ? result
                    : null;
        } catch (SqlException outOfRange) {
            return null;
        }
    }
}
