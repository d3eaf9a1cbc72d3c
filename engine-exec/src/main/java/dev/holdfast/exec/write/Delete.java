package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Repeatable;
import dev.holdfast.exec.run.Result;
import java.util.BitSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * DELETE of the rows that {@code source} gives, whose first columns are those of a {@link Scan} of
 * the table.
 */
public record Delete(TableDef table, Plan source, @Nullable Returning returning)
        implements Repeatable {
    @Override
    public boolean keepsItsBuffers() {
        return returning == null && TargetReader.canRestart(source);
    }

    @Override
    public Supplier<Result> open(Execution execution) {
        execution.requireWritable("DELETE");
        RowDeleter deleter = new RowDeleter(execution, table);
        Returning.Collector returned = returning == null ? null : returning.collector(execution);
        TargetReader targets = new TargetReader(table, source, new BitSet(), returning, execution);
        return () -> {
            long count =
                    targets.changeAll(
                            "DELETE",
                            RowLock.UPDATE,
                            (batch, rows) -> {
                                deleter.delete(execution.snapshot(), rows, batch.size());
                                if (returned != null) {
                                    returned.add(batch, rows, row -> RowAction.DELETE);
                                }
                            });
            return new Result("DELETE", count, returned == null ? null : returned.cursor());
        };
    }
}
