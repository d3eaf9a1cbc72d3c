package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The values of set-returning functions side by side, the shorter ones padded with NULL, and then
 * the row's number.
 */
public record FunctionRows(List<Generator> functions) implements Plan {
    private static final double ASSUMED_ROWS = 1000;

    @Override
    public List<SqlType> types() {
        return Stream.concat(functions.stream().map(Generator::type), Stream.of(SqlType.BIGINT))
                .toList();
    }

    @Override
    public List<Expr> expressions() {
        return functions.stream().flatMap(function -> function.arguments().stream()).toList();
    }

    @Override
    public boolean isVolatile() {
        return Plan.super.isVolatile() || functions.stream().anyMatch(Generator::isVolatile);
    }

    @Override
    public double estimate(QueryContext context) {
        return ASSUMED_ROWS;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node = explainer.node("Function Scan", inputs());
        List<String> calls = new ArrayList<>();
        List<String> columns = new ArrayList<>();
        for (Generator function : functions) {
            String arguments = String.join(", ", node.texts(function.arguments()));
            calls.add(function.name() + "(" + arguments + ")");
            columns.add(function.name());
        }
        columns.add("ordinality");
        return node.detail("Call", calls).withColumns(columns);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        List<Generator.Filler> fillers =
                functions.stream().map(function -> function.start(context)).toList();
        Batch batch = newBatch(context);
        int[] filled = new int[fillers.size()];
        return new Operator() {
            private long rows;

            @Override
            public @Nullable Batch next() {
                context.checkInterrupts();
                int size = 0;
                for (int i = 0; i < filled.length; i++) {
                    filled[i] = fillers.get(i).fill(batch.column(i), Batch.DEFAULT_ROWS);
                    size = Math.max(size, filled[i]);
                }
                for (int i = 0; i < filled.length; i++) {
                    batch.column(i).fill(filled[i], size - filled[i], null);
                }
                Vector numbers = batch.column(filled.length).reserve(size);
                for (int row = 0; row < size; row++) {
                    numbers.setLong(row, ++rows);
                }
                return size == 0 ? null : batch.resize(size);
            }
        };
    }
}
