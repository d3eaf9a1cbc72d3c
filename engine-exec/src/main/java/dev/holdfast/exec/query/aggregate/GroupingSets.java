package dev.holdfast.exec.query.aggregate;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.UnaryPlan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Groups the rows of another plan in several ways, in one pass. Its columns are the keys, which are
 * NULL where a set lacks them, the number of the set, and then the aggregates.
 *
 * @param sets for each, the places of its keys in ascending order
 */
public record GroupingSets(
        Plan input, List<Expr> keys, List<List<Integer>> sets, List<AggregateCall> calls)
        implements UnaryPlan {
    @Override
    public List<SqlType> types() {
        List<SqlType> types = new ArrayList<>(byAllKeys().types());
        types.add(keys.size(), SqlType.INTEGER);
        return types;
    }

    @Override
    public List<Expr> expressions() {
        return byAllKeys().expressions();
    }

    @Override
    public double estimate(QueryContext context) {
        return byAllKeys().estimate(context) * sets.size();
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return null;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node = explainer.node("Grouping Sets", inputs());
        List<String> keyTexts = node.operands(keys);
        List<String> callTexts = calls.stream().map(call -> call.text(node)).toList();
        return node.detail(
                        "Sets",
                        sets.stream()
                                .map(
                                        set ->
                                                set.stream()
                                                        .map(keyTexts::get)
                                                        .collect(
                                                                Collectors.joining(", ", "(", ")")))
                                .toList())
                .detail("Computes", callTexts)
                .withColumns(
                        Stream.of(keyTexts, List.of("set"), callTexts)
                                .flatMap(List::stream)
                                .toList());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        int width = input.types().size();
        List<Groups> groups =
                sets.stream()
                        .map(
                                set ->
                                        new Groups(
                                                set.stream().map(keys::get).toList(),
                                                calls,
                                                width,
                                                context))
                        .toList();
        Projector projector = new Projector(keys, context);
        Operator source = input.open(context, Exprs.read(expressions()));
        for (Batch batch = source.next(); batch != null; batch = source.next()) {
            Batch values = projector.project(batch);
            for (int set = 0; set < sets.size(); set++) {
                context.checkInterrupts();
                groups.get(set)
                        .add(
                                batch,
                                sets.get(set).stream().map(values::column).toArray(Vector[]::new));
            }
        }
        Batch output = newBatch(context);
        return new Operator() {
            private int set = -1;
            private Operator current = () -> null;

            @Override
            public @Nullable Batch next() {
                Batch part = current.next();
                while (part == null && set + 1 < sets.size()) {
                    set++;
                    current = groups.get(set).results(partOf(output, sets.get(set)));
                    part = current.next();
                }
                if (part == null) {
                    return null;
                }
                for (int key = 0; key < keys.size(); key++) {
                    if (!sets.get(set).contains(key)) {
                        output.column(key).fill(0, part.size(), null);
                    }
                }
                output.column(keys.size()).fill(0, part.size(), set);
                return output.resize(part.size());
            }
        };
    }

    /** The columns that the groups of one set fill. */
    private Batch partOf(Batch output, List<Integer> set) {
        return Batch.of(
                0,
                Stream.concat(
                                set.stream(),
                                IntStream.range(keys.size() + 1, output.width()).boxed())
                        .map(output::column)
                        .toArray(Vector[]::new));
    }

    private Aggregate byAllKeys() {
        return new Aggregate(input, keys, calls);
    }
}
