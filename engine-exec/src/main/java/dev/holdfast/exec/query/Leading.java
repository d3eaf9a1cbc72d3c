package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Says that a reader wants only the rows that come first by some key, so that a plan may leave
 * others out.
 *
 * @param keys each is an order of its own
 * @param offset with {@code count}, how many rows are wanted, as in {@link Limit}
 * @param valuesOnly whether only the keys' values matter, so that NULLs and further rows with the
 *     last value do not
 */
public record Leading(List<Sort.Key> keys, Expr offset, Expr count, boolean valuesOnly) {
    /**
     * For ORDER BY with LIMIT. All the rows that tie with the last one are kept, since later keys
     * decide among them.
     */
    public static Leading rows(Sort.Key key, Expr offset, Expr count) {
        return new Leading(List.of(key), offset, count, false);
    }

    /** For {@code min} and {@code max}: one row with the first value of each key. */
    public static Leading extremes(List<Sort.Key> keys) {
        return new Leading(
                keys,
                new Expr.Constant(SqlType.BIGINT, 0L),
                new Expr.Constant(SqlType.BIGINT, 1L),
                true);
    }

    /** The same over the input of a projection. Null if a key is computed there. */
    @Nullable Leading below(List<Expr> values) {
        List<Sort.Key> moved = new ArrayList<>();
        for (Sort.Key key : keys) {
            if (!(Exprs.withoutWidening(values.get(key.column())) instanceof Expr.Column column)) {
                return null;
            }
            moved.add(new Sort.Key(column.position(), key.descending(), key.nullsFirst()));
        }
        return new Leading(moved, offset, count, valuesOnly);
    }
}
