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
    private final Map<AggregateCall, Expr> aggregates = new LinkedHashMap<>();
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
    Map<AggregateCall, Expr> aggregates() {
        return aggregates;
    }

    Map<Generator, Expr> generators() {
        return generators;
    }

    private Expr aggregate(AggregateCall call) {
        if (call.kind() == AggregateCall.Kind.AVG && call.type().kind() == TypeKind.INTERVAL) {
            Expr count = aggregate(call.as(AggregateCall.Kind.COUNT, SqlType.BIGINT));
            Expr sum = aggregate(call.as(AggregateCall.Kind.SUM, call.type()));
            Expr divisor = new Coercions(input.binding()).toKind(count, SqlType.DOUBLE);
            return new ExpressionBinder(input.binding(), this)
                    .operation("/", List.of(sum, divisor));
        }
        return Exprs.unbounded(aggregates.computeIfAbsent(call, key -> nextColumn(key.type())));
    }

    private Expr nextColumn(SqlType type) {
        return new Expr.Column(inputWidth + aggregates.size() + generators.size(), type);
    }
}
