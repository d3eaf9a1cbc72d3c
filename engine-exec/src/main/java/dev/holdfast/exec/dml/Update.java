package dev.holdfast.exec.dml;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.command.ReusableCommand;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.RowByRow;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.exec.write.RowUpdater;
import dev.holdfast.exec.write.WriteContext;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * UPDATE of the rows that {@code source} gives, whose first columns are those of a {@link Scan} of
 * the table.
 */
public record Update(TableDef table, Plan source, Assignments set, @Nullable Returning returning)
        implements ReusableCommand {
    @Override
    public boolean keepsItsBuffers() {
        return returning == null
                && TargetReader.canRestart(source)
                && set.values().stream()
                        .noneMatch(value -> value.contains(Expr.Subquery.class::isInstance));
    }

    @Override
    public Supplier<Result> open(WriteContext context) {
        context.tables().requireWritable("UPDATE");
        RowUpdater updater = new RowUpdater(context, table, set);
        Returning.Collector returned = returning == null ? null : returning.collector(context);
        TargetReader targets =
                new TargetReader(
                        table,
                        goesRowByRow(context) ? new RowByRow(source) : source,
                        set.reads(),
                        returning,
                        context);
        return () -> {
            long count =
                    targets.changeAll(
                            "UPDATE",
                            RowLock.NO_KEY_UPDATE,
                            updater.beforeTriggers(),
                            (batch, rows) -> {
                                int[] updated =
                                        updater.update(context.tables().snapshot(), rows, batch);
                                context.noteWritten(table, updated, batch.size());
                                if (returned != null) {
                                    returned.add(
                                            batch,
                                            updated,
                                            RowAction.UPDATE,
                                            updater.beforeTriggers());
                                }
                            });
            return new Result("UPDATE", count, returned == null ? null : returned.cursor());
        };
    }

    private boolean goesRowByRow(WriteContext context) {
        return RowByRow.isNeededFor(set.values(), context)
                || RowByRow.isNeededFor(context.rules(table).withRoutines(), context);
    }
}
