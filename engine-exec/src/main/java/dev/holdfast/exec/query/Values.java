package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Rows that are spelled out. Each cell has the type of its column, apart from its modifiers. */
public record Values(List<SqlType> types, List<List<Expr>> rows) implements Plan {
    /** What a SELECT without FROM reads. */
    public static final Values ONE_EMPTY_ROW = new Values(List.of(), List.of(List.of()));

    @Override
    public ExplainNode explain(Explainer explainer) {
        String title = "Values (" + rows.size() + (rows.size() == 1 ? " row)" : " rows)");
        ExplainNode node = explainer.node(title, inputs());
        List<Expr> computed = expressions().stream().filter(Exprs::hasSubquery).toList();
        node.detail("Computes", node.texts(computed));
        return node.withColumns(
                IntStream.rangeClosed(1, types.size()).mapToObj(i -> "column" + i).toList());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return into(newBatch(context), context);
    }

    /** Computes the rows in a batch from {@link #newBatch}. */
    public Operator into(Batch batch, QueryContext context) {
        Iterator<List<Expr>> remaining = rows.iterator();
        Interpreter interpreter = new Interpreter(context, batch);
        return () -> {
            int size = 0;
            for (; size < Batch.DEFAULT_ROWS && remaining.hasNext(); size++) {
                compute(remaining.next(), interpreter, batch, size);
            }
            return size == 0 ? null : batch.resize(size);
        };
    }

    /** Computes just the first row, in a batch from {@link #newBatch}. */
    public Batch firstRow(Batch batch, QueryContext context) {
        compute(rows.get(0), new Interpreter(context, batch), batch, 0);
        return batch.resize(1);
    }

    private void compute(List<Expr> row, Interpreter interpreter, Batch batch, int position) {
        for (int column = 0, width = types.size(); column < width; column++) {
            batch.column(column)
                    .reserve(position + 1)
                    .set(position, interpreter.evaluate(row.get(column), position));
        }
    }

    @Override
    public List<Expr> expressions() {
        return rows.stream().flatMap(List::stream).toList();
    }

    @Override
    public double estimate(QueryContext context) {
        return Math.max(1, rows.size());
    }
}
