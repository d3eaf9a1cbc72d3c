package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlState;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * What the queries of one statement have used: relations and columns, on which a view depends, and
 * depth and size, which are limited.
 */
public final class Usage {
    /** Each query and each FROM item is a level of operators, and so of the stack. */
    private static final int MAX_DEPTH = 400;

    private static final int MAX_QUERIES = 20_000;

    private final Map<String, ViewDef.Input> inputs = new LinkedHashMap<>();
    private final Set<Part> parts = new LinkedHashSet<>();
    private final IdentityHashMap<Expr, Part> origins = new IdentityHashMap<>();
    private int depth;
    private int peak;
    private int queries;

    /** Binds one query. The depth that it adds is given back at its end. */
    <T> T nested(Supplier<T> binder) {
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

    void deepen(int levels) {
        depth += levels;
        peak = Math.max(peak, depth);
        if (depth > MAX_DEPTH) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "the statement has too many joins or nested queries, counting those of its views");
        }
    }

    /** The levels that {@code binder} reaches below the present one. */
    int measure(Runnable binder) {
        int before = peak;
        peak = depth;
        binder.run();
        int levels = peak - depth;
        peak = Math.max(peak, before);
        return levels;
    }

    void name(ViewDef.Input input) {
        inputs.putIfAbsent(input.written(), input);
        parts.add(Part.whole(input.oid()));
    }

    /** Adds the columns to a name that is in FROM. */
    void read(ViewDef.Input input) {
        inputs.put(input.written(), input);
    }

    /** Says which column of a table this very expression stands for. */
    void declare(Expr column, Part origin) {
        origins.put(column, origin);
    }

    Expr use(Expr column) {
        Part origin = origins.get(column);
        if (origin != null) {
            parts.add(origin);
        }
        return column;
    }

    void use(Part part) {
        parts.add(part);
    }

    public List<ViewDef.Input> inputs() {
        return List.copyOf(inputs.values());
    }

    public List<Part> parts() {
        return List.copyOf(parts);
    }
}
