package dev.holdfast.exec.dml;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.command.ReusableCommand;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.exec.write.RowDeleter;
import dev.holdfast.exec.write.WriteContext;
import java.util.BitSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * DELETE of the rows that {@code source} gives, whose first columns are those of a {@link Scan} of
 * the table.
 */
public record Delete(TableDef table, Plan source, @Nullable Returning returning)
        implements ReusableCommand {
    @Override
    public boolean keepsItsBuffers() {
        return returning == null && TargetReader.canRestart(source);
    }

    @Override
    public Supplier<Result> open(WriteContext context) {
        context.tables().requireWritable("DELETE");
        RowDeleter deleter = new RowDeleter(context, table);
        Returning.Collector returned = returning == null ? null : returning.collector(context);
        TargetReader targets = new TargetReader(table, source, new BitSet(), returning, context);
        return () -> {
            long count =
                    targets.changeAll(
                            "DELETE",
                            RowLock.UPDATE,
                            deleter.beforeTriggers(),
                            (batch, rows) -> {
                                deleter.delete(context.tables().snapshot(), rows, batch.size());
                                if (returned != null) {
                                    returned.add(
                                            batch,
                                            rows,
                                            RowAction.DELETE,
                                            deleter.beforeTriggers());
                                }
                            });
            return new Result("DELETE", count, returned == null ? null : returned.cursor());
        };
    }
}
