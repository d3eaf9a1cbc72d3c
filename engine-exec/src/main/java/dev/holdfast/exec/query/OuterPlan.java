package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A correlated plan of an enclosing query, read from a subquery. The {@code arguments} give it the
 * values that it had there.
 */
public record OuterPlan(Plan input, List<Expr> arguments) implements UnaryPlan {
    @Override
    public List<Expr> expressions() {
        return arguments;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        return explainer.inside(explainer.node("", List.of()).operands(arguments)).explain(input);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        List<@Nullable Object> values = new ArrayList<>();
        arguments.forEach(argument -> values.add(Interpreter.valueOf(argument, context)));
        QueryContext inner = context.forSubquery(values);
        context.arena().onClose(inner::close);
        return input.open(inner, needed);
    }
}
