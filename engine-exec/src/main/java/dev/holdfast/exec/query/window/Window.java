package dev.holdfast.exec.query.window;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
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
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.UnaryPlan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of another plan in the order of one window, with a further column for each call over
 * that window.
 *
 * @param keys those of PARTITION BY, and then those of ORDER BY
 * @param order the direction of each key of ORDER BY; its columns count among the keys
 */
public record Window(Plan input, List<Expr> keys, List<Sort.Key> order, List<WindowCall> calls)
        implements UnaryPlan {
    public List<Expr> partitionBy() {
        return keys.subList(0, keys.size() - order.size());
    }

    @Override
    public List<SqlType> types() {
        return Stream.concat(input.types().stream(), calls.stream().map(each -> each.call().type()))
                .toList();
    }

    @Override
    public List<Expr> expressions() {
        List<Expr> all = new ArrayList<>(keys);
        for (WindowCall call : calls) {
            all.addAll(call.inputs());
            all.addAll(List.of(call.frame().startOffset(), call.frame().endOffset()));
        }
        return all;
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return position < input.types().size() ? input.origin(position) : null;
    }

    /**
     * A term that reads only columns of PARTITION BY keeps or drops whole partitions, so it can go
     * first.
     */
    @Override
    public Plan where(Expr condition) {
        BitSet partitioned =
                Exprs.read(partitionBy().stream().filter(Expr.Column.class::isInstance).toList());
        List<Expr> above = new ArrayList<>(Exprs.conjuncts(condition));
        List<Expr> below =
                Exprs.take(
                        above,
                        term -> !term.isVolatile() && Exprs.covers(partitioned, term.columns()));
        return Exprs.filtered(
                below.isEmpty()
                        ? this
                        : new Window(input.where(Exprs.and(below)), keys, order, calls),
                Exprs.and(above));
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node = explainer.node("Window", inputs());
        List<String> results = calls.stream().map(call -> call.text(node)).toList();
        node.detail("Partition", node.texts(partitionBy()))
                .detail(
                        "Order",
                        order.stream()
                                .map(key -> node.text(keys.get(key.column())) + key.options())
                                .toList())
                .detail("Computes", results);
        return node.withColumns(
                Stream.concat(node.texts(Exprs.columnsOf(input.types())).stream(), results.stream())
                        .toList());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        List<Expr> columns = Exprs.columnsOf(input.types());
        int width = columns.size();
        int[] passed = needed.get(0, width).stream().toArray();
        List<Expr> kept = new ArrayList<>();
        int[] passedPlaces = placesOf(Arrays.stream(passed).mapToObj(columns::get).toList(), kept);
        int[] keyPlaces = placesOf(keys, kept);
        List<int[]> inputPlaces = new ArrayList<>();
        calls.forEach(call -> inputPlaces.add(placesOf(call.inputs(), kept)));

        Batch stored = read(kept, context);
        WindowRows rows = new WindowRows(pick(stored, keyPlaces), order, stored.size(), context);
        WindowFunction[] functions = new WindowFunction[calls.size()];
        Batch output = new Batch(width + calls.size());
        for (int i = 0; i < functions.length; i++) {
            WindowCall call = calls.get(i);
            functions[i] =
                    call.open(
                            rows,
                            pick(stored, inputPlaces.get(i)),
                            new FrameCursor(call.frame(), rows, context),
                            context);
            output.put(width + i, context.arena().vector(call.call().type()));
        }
        Vector[] sources = pick(stored, passedPlaces);
        for (int i = 0; i < passed.length; i++) {
            output.put(passed[i], context.arena().vector(sources[i].type()));
        }
        int[] positions = new int[Math.min(Batch.DEFAULT_ROWS, stored.size())];
        return new Operator() {
            private int done;

            @Override
            public @Nullable Batch next() {
                context.checkInterrupts();
                int count = Math.min(positions.length, stored.size() - done);
                if (count == 0) {
                    return null;
                }
                rows.rows(done, count, positions);
                for (int i = 0; i < passed.length; i++) {
                    output.column(passed[i]).gather(sources[i], positions, count);
                }
                for (int i = 0; i < functions.length; i++) {
                    if (needed.get(width + i)) {
                        functions[i].write(done, count, output.column(width + i).reserve(count));
                    }
                }
                done += count;
                return output.resize(count);
            }
        };
    }

    /** The values for all the rows of the input. */
    private Batch read(List<Expr> values, QueryContext context) {
        Batch stored =
                Batch.of(
                        0,
                        values.stream()
                                .map(value -> context.arena().vector(value.type()))
                                .toArray(Vector[]::new));
        Projector projector = new Projector(values, context);
        Operator source = input.open(context, Exprs.read(values));
        for (Batch batch = source.next(); batch != null; batch = source.next()) {
            if (stored.size() > RadixSorter.MAX_ROWS - batch.size()) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED.error("too many rows for a window function");
            }
            stored.append(projector.project(batch), 0, batch.size(), context.arena());
        }
        return stored;
    }

    private static int[] placesOf(List<Expr> values, List<Expr> kept) {
        return values.stream().mapToInt(value -> Exprs.placeOf(value, kept)).toArray();
    }

    private static Vector[] pick(Batch batch, int[] places) {
        return Arrays.stream(places).mapToObj(batch::column).toArray(Vector[]::new);
    }
}
