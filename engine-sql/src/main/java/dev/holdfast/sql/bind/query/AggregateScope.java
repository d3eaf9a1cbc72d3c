package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Aggregate;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The scope of a select list: aggregates, or else plain columns, but not both. */
final class AggregateScope implements Scope {
    private final Binding binding;
    private final Scope.Columns input;
    private final List<Aggregate.Measure> measures = new ArrayList<>();
    private @Nullable String plainColumn;

    AggregateScope(Binding binding, Scope.Columns input) {
        this.binding = binding;
        this.input = input;
    }

    @Override
    public String clause() {
        return "SELECT";
    }

    @Override
    public Expr column(Syntax.Reference reference) {
        plainColumn = reference.name();
        return input.column(reference);
    }

    @Override
    public @Nullable Expr intercept(Syntax syntax) {
        if (!(syntax instanceof Syntax.Call call
                && ExpressionBinder.AGGREGATES.contains(call.name()))) {
            return null;
        }
        if (call.distinct() || call.filter() != null || call.arguments().size() != 1) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "this form of " + call.name() + " is not supported");
        }
        Aggregate.Kind kind = Aggregate.Kind.valueOf(call.name().toUpperCase(Locale.ROOT));
        Syntax written = call.arguments().get(0);
        Coercions coercions = new Coercions(binding);
        Expr argument =
                kind == Aggregate.Kind.COUNT && written instanceof Syntax.Star
                        ? Expr.Constant.TRUE
                        : coercions.known(
                                new ExpressionBinder(binding, input.in("aggregates"))
                                        .bind(written));
        boolean adds = kind == Aggregate.Kind.SUM || kind == Aggregate.Kind.AVG;
        measures.add(
                new Aggregate.Measure(
                        kind,
                        adds
                                ? coercions.toKind(argument, sumType(call.name(), argument.type()))
                                : argument));
        return new Expr.Column(measures.size() - 1, measures.get(measures.size() - 1).type());
    }

    /** The plan over which the expressions that were bound here are evaluated. */
    Plan over(Plan rows) {
        if (measures.isEmpty()) {
            return rows;
        }
        if (plainColumn != null) {
            throw SqlState.GROUPING_ERROR.error(
                    "column \""
                            + plainColumn
                            + "\" must appear in the GROUP BY clause or be used in an aggregate function");
        }
        return new Aggregate(rows, List.copyOf(measures));
    }

    private static SqlType sumType(String name, SqlType argument) {
        return switch (argument.kind()) {
            case SMALLINT, INTEGER -> name.equals("sum") ? SqlType.BIGINT : SqlType.NUMERIC;
            case BIGINT, NUMERIC -> SqlType.NUMERIC;
            case REAL, DOUBLE -> SqlType.DOUBLE;
            default ->
                    throw SqlState.UNDEFINED_FUNCTION.error(
                            "function " + name + "(" + argument.unbounded() + ") does not exist");
        };
    }
}
