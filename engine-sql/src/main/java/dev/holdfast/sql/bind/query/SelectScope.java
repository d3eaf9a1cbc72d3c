package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The scope of a select list, HAVING and ORDER BY. Each aggregate and set-returning call is bound
 * as a further column, past those of FROM.
 */
final class SelectScope implements Scope {
    private final QueryScope input;
    private final int inputWidth;
    private final Map<AggregateCall, Expr> measures = new LinkedHashMap<>();
    private final Map<Generator, Expr> generators = new LinkedHashMap<>();

    /** Where set-returning functions are not allowed, the name of that place. */
    private @Nullable String restricted;

    SelectScope(QueryScope input, int inputWidth) {
        this.input = input;
        this.inputWidth = inputWidth;
    }

    @Override
    public String clause() {
        return Objects.requireNonNullElse(restricted, "SELECT");
    }

    @Override
    public Expr column(Syntax.Reference reference) {
        return input.column(reference);
    }

    @Override
    public @Nullable Expr intercept(Syntax syntax) {
        if (syntax instanceof Syntax.Call call && Aggregates.isAggregate(call)) {
            Expr outer = input.outerAggregate(call);
            return outer != null ? outer : aggregate(Aggregates.bind(call, input));
        }
        if (syntax instanceof Syntax.Call call
                && Generators.returnsSet(call)
                && restricted == null) {
            restricted = "the arguments of a set-returning function";
            List<Generator> bound = Generators.bind(call, this, input.binding());
            restricted = null;
            if (bound.size() > 1) {
                throw Aggregates.missing(
                        call.name(),
                        bound.stream().flatMap(each -> each.arguments().stream()).toList());
            }
            return generators.computeIfAbsent(
                    bound.get(0), generator -> nextColumn(generator.type()));
        }
        return Subqueries.intercept(syntax, this, input.binding());
    }

    Expr having(Syntax condition) {
        restricted = "HAVING";
        Expr bound = new ExpressionBinder(input.binding(), this).condition(condition);
        restricted = null;
        return bound;
    }

    /** The calls, in order, with the columns that stand for them. */
    Map<AggregateCall, Expr> measures() {
        return measures;
    }

    Map<Generator, Expr> generators() {
        return generators;
    }

    private Expr aggregate(AggregateCall measure) {
        if (measure.kind() == AggregateCall.Kind.AVG
                && measure.type().kind() == TypeKind.INTERVAL) {
            Expr count =
                    new Coercions(input.binding())
                            .toKind(
                                    aggregate(measure.as(AggregateCall.Kind.COUNT, SqlType.BIGINT)),
                                    SqlType.DOUBLE);
            return new ExpressionBinder(input.binding(), this)
                    .operation(
                            "/",
                            List.of(
                                    aggregate(measure.as(AggregateCall.Kind.SUM, measure.type())),
                                    count));
        }
        return Exprs.unbounded(measures.computeIfAbsent(measure, key -> nextColumn(key.type())));
    }

    private Expr nextColumn(SqlType type) {
        return new Expr.Column(inputWidth + measures.size() + generators.size(), type);
    }
}
