package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.function.FloatFunctions;
import dev.holdfast.exec.function.IntegerFunctions;
import dev.holdfast.exec.function.NumericFunctions;
import dev.holdfast.exec.run.Execution;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reduces all the rows of another plan to one. */
public record Aggregate(Plan input, List<Measure> measures) implements Plan {
    /** The aggregate functions. */
    public enum Kind {
        COUNT,
        SUM,
        AVG,
        MIN,
        MAX
    }

    /** One aggregate. The argument of SUM and AVG has the type of the result. */
    public record Measure(Kind kind, Expr argument) {
        public SqlType type() {
            return kind == Kind.COUNT ? SqlType.BIGINT : argument.type().unbounded();
        }
    }

    @Override
    public List<SqlType> types() {
        return measures.stream().map(Measure::type).toList();
    }

    @Override
    public Operator open(Execution execution, BitSet needed) {
        Operator source =
                new Project(input, measures.stream().map(Measure::argument).toList())
                        .openAll(execution);
        long[] counts = new long[measures.size()];
        @Nullable Object[] totals = new Object[measures.size()];
        for (Batch batch = source.next(); batch != null; batch = source.next()) {
            for (int i = 0; i < counts.length; i++) {
                for (int row = 0; row < batch.size(); row++) {
                    Object value = batch.column(i).get(row);
                    if (value != null) {
                        counts[i]++;
                        totals[i] =
                                totals[i] == null
                                        ? value
                                        : combine(measures.get(i), totals[i], value);
                    }
                }
            }
        }
        List<Expr> row = new ArrayList<>();
        for (int i = 0; i < counts.length; i++) {
            row.add(
                    new Expr.Constant(
                            measures.get(i).type(),
                            finish(measures.get(i).kind, totals[i], counts[i])));
        }
        return new Values(types(), List.of(row)).openAll(execution);
    }

    private static Object combine(Measure measure, Object total, Object value) {
        return switch (measure.kind) {
            case COUNT -> total;
            case MIN -> ValueOrder.compare(measure.type(), value, total) < 0 ? value : total;
            case MAX -> ValueOrder.compare(measure.type(), value, total) > 0 ? value : total;
            case SUM, AVG -> {
                if (value instanceof Long whole) {
                    yield IntegerFunctions.add((Long) total, whole);
                }
                yield value instanceof Double real
                        ? (Object) FloatFunctions.add((Double) total, real)
                        : NumericFunctions.add((BigDecimal) total, (BigDecimal) value);
            }
        };
    }

    private static @Nullable Object finish(Kind kind, @Nullable Object total, long count) {
        if (kind == Kind.AVG && total != null) {
            return total instanceof Double real
                    ? (Object) (real / count)
                    : NumericFunctions.divide((BigDecimal) total, BigDecimal.valueOf(count));
        }
        return kind == Kind.COUNT ? (Object) count : total;
    }
}
