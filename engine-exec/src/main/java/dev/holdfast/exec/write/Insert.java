package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Repeatable;
import dev.holdfast.exec.run.Result;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** INSERT: the rows of a plan, one column for each of {@code given}, into a table. */
public record Insert(
        TableDef table, List<ColumnDef> given, Plan source, @Nullable Returning returning)
        implements Repeatable {
    @Override
    public boolean keepsItsBuffers() {
        return returning == null
                && source instanceof Values values
                && values.rows().size() == 1
                && values.expressions().stream()
                        .noneMatch(cell -> cell.contains(node -> node instanceof Expr.Subquery));
    }

    @Override
    public Supplier<Result> open(Execution execution) {
        execution.requireWritable("INSERT");
        RowInserter inserter = new RowInserter(execution, table, given, source.types());
        if (!keepsItsBuffers()) {
            return () -> insertAll(inserter, execution);
        }
        Values row = (Values) source;
        Batch buffer = row.newBatch(execution);
        return () -> {
            execution.requireWritable("INSERT");
            inserter.restart();
            inserter.insert(Objects.requireNonNull(row.into(buffer, execution).next()));
            return new Result("INSERT", inserter.count(), null);
        };
    }

    private Result insertAll(RowInserter inserter, Execution execution) {
        Returning.Collector returned = returning == null ? null : returning.collector(execution);
        Operator input = source.openAll(execution);
        inserter.stream(
                () -> {
                    for (Batch batch = input.next(); batch != null; batch = input.next()) {
                        Batch stored = inserter.insert(batch);
                        if (returned != null) {
                            returned.add(stored);
                        }
                    }
                },
                Runnable::run);
        return new Result("INSERT", inserter.count(), returned == null ? null : returned.cursor());
    }
}
