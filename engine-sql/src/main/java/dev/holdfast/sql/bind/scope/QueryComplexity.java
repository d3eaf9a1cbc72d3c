package dev.holdfast.sql.bind.scope;

import dev.holdfast.core.error.SqlState;
import java.util.function.Supplier;

/**
 * Limits how many queries a statement has and how deeply they nest, counting those of its views.
 */
public final class QueryComplexity {
    /** Each query and each FROM item is a level of operators, and so of the stack. */
    private static final int MAX_DEPTH = 400;

    private static final int MAX_QUERIES = 20_000;

    private int depth;
    private int peak;
    private int queries;

    /** Binds one query. The depth that it adds is given back at its end. */
    public <T> T nested(Supplier<T> binder) {
        if (++queries > MAX_QUERIES) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "the statement has more than "
                            + MAX_QUERIES
                            + " queries, counting those of its views");
        }
        int before = depth;
        deepen(1);
        T result = binder.get();
        depth = before;
        return result;
    }

    public void deepen(int levels) {
        depth += levels;
        peak = Math.max(peak, depth);
        if (depth > MAX_DEPTH) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "the statement has too many joins or nested queries, counting those of its views");
        }
    }

    /** The levels that {@code binder} reaches below the present one. */
    public int measure(Runnable binder) {
        int before = peak;
        peak = depth;
        binder.run();
        int levels = peak - depth;
        peak = Math.max(peak, before);
        return levels;
    }
}
