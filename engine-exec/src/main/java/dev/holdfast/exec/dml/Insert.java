package dev.holdfast.exec.dml;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.command.ReusableCommand;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.RowByRow;
import dev.holdfast.exec.query.SingleRows;
import dev.holdfast.exec.query.Values;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowInserter;
import dev.holdfast.exec.write.WriteContext;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** INSERT: the rows of a plan, one column for each of {@code given}, into a table. */
public record Insert(
        TableDef table, List<ColumnDef> given, Plan source, @Nullable Returning returning)
        implements ReusableCommand {
    @Override
    public boolean keepsItsBuffers() {
        return returning == null
                && source instanceof Values values
                && values.rows().size() == 1
                && values.expressions().stream()
                        .noneMatch(cell -> cell.contains(node -> node instanceof Expr.Subquery));
    }

    @Override
    public Supplier<Result> open(WriteContext context) {
        context.tables().requireWritable("INSERT");
        RowInserter inserter = new RowInserter(context, table, given, source.types());
        if (!keepsItsBuffers()) {
            return () -> insertAll(inserter, context);
        }
        Values row = (Values) source;
        Batch buffer = row.newBatch(context);
        return () -> {
            context.tables().requireWritable("INSERT");
            inserter.restart();
            inserter.insert(row.firstRow(buffer, context));
            context.noteWritten(
                    table, inserter.pipeline().placer().rowIds(), (int) inserter.count());
            return new Result("INSERT", inserter.count(), null);
        };
    }

    private Result insertAll(RowInserter inserter, WriteContext context) {
        Returning.Collector returned = returning == null ? null : returning.collector(context);
        Operator rows = RowByRow.ifNeeded(source, context).openAll(context);
        Operator input = inserter.needsSingleRows() ? new SingleRows(rows, context.arena()) : rows;
        inserter.stream(
                () -> {
                    for (Batch batch = input.next(); batch != null; batch = input.next()) {
                        Batch stored = inserter.insert(batch);
                        context.noteWritten(
                                table, inserter.pipeline().placer().rowIds(), stored.size());
                        if (returned != null && stored.size() > 0) {
                            returned.add(stored);
                        }
                    }
                },
                Runnable::run);
        return new Result("INSERT", inserter.count(), returned == null ? null : returned.cursor());
    }
}
