package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.GroupTable;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.UnaryPlan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One row for each distinct key of another plan: the keys, then the aggregates. Without keys there
 * is always one row.
 */
public record Aggregate(Plan input, List<Expr> keys, List<AggregateCall> calls)
        implements UnaryPlan {
    private static final double ROWS_PER_GROUP = 10;

    @Override
    public List<SqlType> types() {
        return Stream.concat(keys.stream().map(Expr::type), calls.stream().map(AggregateCall::type))
                .toList();
    }

    @Override
    public List<Expr> expressions() {
        return Stream.concat(
                        keys.stream(), calls.stream().flatMap(call -> call.expressions().stream()))
                .toList();
    }

    @Override
    public double estimate(QueryContext context) {
        return keys.isEmpty() ? 1 : Math.max(1, input.estimate(context) / ROWS_PER_GROUP);
    }

    @Override
    public Plan where(Expr condition) {
        List<Expr> above = new ArrayList<>(Exprs.conjuncts(condition));
        List<Expr> below = Exprs.take(above, this::readsOnlyKeyColumns);
        return Exprs.filtered(
                below.isEmpty()
                        ? this
                        : new Aggregate(
                                input.where(Exprs.substitute(Exprs.and(below), keys)), keys, calls),
                Exprs.and(above));
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return position < keys.size() ? ColumnOrigin.of(input, keys.get(position)) : null;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node =
                explainer.node(keys.isEmpty() ? "Aggregate" : "Hash Aggregate", inputs());
        List<String> keyTexts = node.operands(keys);
        List<String> callTexts = calls.stream().map(call -> call.text(node)).toList();
        return node.detail("Key", keyTexts)
                .detail("Computes", callTexts)
                .withColumns(Stream.concat(keyTexts.stream(), callTexts.stream()).toList());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        Groups groups = new Groups(keys, calls, input.types().size(), context);
        Projector projector = new Projector(keys, context);
        Operator source = input.open(context, Exprs.read(expressions()));
        for (Batch batch = source.next(); batch != null; batch = source.next()) {
            groups.add(batch, GroupTable.leading(projector.project(batch), keys.size()));
        }
        return groups.results(newBatch(context));
    }

    private boolean readsOnlyKeyColumns(Expr term) {
        return !keys.isEmpty()
                && !term.isVolatile()
                && term.columns().stream()
                        .allMatch(i -> i < keys.size() && keys.get(i) instanceof Expr.Column);
    }
}
