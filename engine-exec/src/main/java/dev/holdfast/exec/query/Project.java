package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Computes expressions over the rows of another plan. */
public record Project(Plan input, List<Expr> values) implements UnaryPlan {
    /** The input itself, if the values are just its columns. */
    public static Plan of(Plan input, List<Expr> values) {
        return values.equals(Exprs.columnsOf(input.types()))
                ? input
                : new Project(input, List.copyOf(values));
    }

    @Override
    public List<SqlType> types() {
        return values.stream().map(Expr::type).toList();
    }

    @Override
    public List<Expr> expressions() {
        return values;
    }

    @Override
    public Plan where(Expr condition) {
        if (values.stream().anyMatch(Expr::isVolatile)) {
            return UnaryPlan.super.where(condition);
        }
        List<Expr> above = new ArrayList<>(Exprs.conjuncts(condition));
        List<Expr> below = Exprs.take(above, this::isCheapToInline);
        return Exprs.filtered(
                below.isEmpty()
                        ? this
                        : new Project(
                                input.where(Exprs.substitute(Exprs.and(below), values)), values),
                Exprs.and(above));
    }

    @Override
    public Plan leading(Leading leading) {
        Leading below = values.stream().anyMatch(Expr::isVolatile) ? null : leading.below(values);
        return below == null ? this : new Project(input.leading(below), values);
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return ColumnOrigin.of(input, values.get(position));
    }

    /** A projection is shown only if it runs subqueries. */
    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node = explainer.node("Compute", inputs());
        List<String> columns = node.operands(values);
        return node.onlyIfSubqueries().withColumns(columns);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return openFirst(context, needed, Long.MAX_VALUE);
    }

    @Override
    public Operator openFirst(QueryContext context, BitSet needed, long rows) {
        int[] places =
                IntStream.range(0, values.size())
                        .filter(i -> needed.get(i) || values.get(i).isVolatile())
                        .toArray();
        List<Expr> computed = Arrays.stream(places).mapToObj(values::get).toList();
        Operator source = input.openFirst(context, Exprs.read(computed), rows);
        Projector projector = new Projector(computed, context);
        // Rows that nobody will take must not raise errors, nor use up a sequence.
        Operator taken =
                rows == Long.MAX_VALUE
                        ? source
                        : Limit.window(source, 0, rows, input.types().size(), context);
        Batch output = new Batch(values.size());
        return () -> {
            Batch batch = taken.next();
            if (batch == null) {
                return null;
            }
            Batch results = projector.project(batch);
            for (int i = 0; i < places.length; i++) {
                output.put(places[i], results.column(i));
            }
            return output.resize(batch.size());
        };
    }

    /** Inlining larger values, level after level, could grow a condition without bound. */
    private boolean isCheapToInline(Expr term) {
        return term.columns().stream()
                .allMatch(column -> Exprs.withoutWidening(values.get(column)).children().isEmpty());
    }
}
