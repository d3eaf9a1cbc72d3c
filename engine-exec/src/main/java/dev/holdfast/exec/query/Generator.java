package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.Iterator;
import java.util.List;

/**
 * A call of a function that returns a set of values. Those of a function with several columns are
 * records.
 */
public interface Generator {
    /** The values of one call. */
    interface Filler {
        /**
         * Writes the next values from row 0, and returns how many. Fewer than {@code room} means
         * that there are no more.
         */
        int fill(Vector into, int room);

        static Filler of(Iterator<?> values) {
            return (into, room) -> {
                int size = 0;
                while (size < room && values.hasNext()) {
                    into.reserve(size + 1).set(size++, values.next());
                }
                return size;
            };
        }
    }

    String name();

    SqlType type();

    List<Expr> arguments();

    /** The same function of other arguments. */
    Generator with(List<Expr> arguments);

    /** Whether computing its values may change something, or give others the next time. */
    default boolean isVolatile() {
        return false;
    }

    Filler start(QueryContext context);
}
