package dev.holdfast.exec.context;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Where a context stands among the subqueries of its statement, and what they all share. */
public final class SubqueryState {
    /** A subquery that can be run. */
    public interface Evaluable extends Expr.Subquery.Body {
        @Nullable Object evaluate(QueryContext outer, List<@Nullable Object> arguments);
    }

    private final QueryContext statement;
    private final Map<Object, Object> shared;
    private final List<@Nullable Object> arguments;

    SubqueryState(QueryContext statement) {
        this(statement, new HashMap<>(), List.of());
    }

    private SubqueryState(
            QueryContext statement, Map<Object, Object> shared, List<@Nullable Object> arguments) {
        this.statement = statement;
        this.shared = shared;
        this.arguments = arguments;
    }

    /** The expression by which a subquery reads its argument at {@code index}. */
    public static Expr.Parameter reference(int index, SqlType type) {
        return new Expr.Parameter(-1 - index, type);
    }

    /** The index of the argument that an expression is, or else a negative number. */
    public static int indexOf(Expr expr) {
        return expr instanceof Expr.Parameter parameter ? -1 - parameter.number() : -1;
    }

    /**
     * Makes something at its first use, from the statement's own context, which it lasts as long
     * as.
     */
    public <T> T once(Object key, Class<T> kind, Function<QueryContext, T> maker) {
        Object made = shared.get(key);
        if (made == null) {
            made = maker.apply(statement);
            shared.put(key, made);
        }
        return kind.cast(made);
    }

    SubqueryState with(List<@Nullable Object> innerArguments) {
        return new SubqueryState(statement, shared, innerArguments);
    }

    @Nullable Object argument(int number) {
        return arguments.get(-1 - number);
    }
}
