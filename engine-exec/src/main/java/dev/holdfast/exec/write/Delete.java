package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * DELETE of the rows that {@code source} gives, whose first columns are those of a {@link Scan} of
 * the table.
 */
public record Delete(TableDef table, Plan source, @Nullable Returning returning)
        implements Command {
    @Override
    public Result run(Execution execution) {
        execution.requireWritable("DELETE");
        RowDeleter deleter = new RowDeleter(execution, table);
        Returning.Collector returned = returning == null ? null : returning.collector(execution);
        TargetReader targets = new TargetReader(table, source, new BitSet(), returning, execution);
        Table stored = execution.storedForWriting(table);
        long count = 0;
        for (Batch batch = targets.next(); batch != null; batch = targets.next()) {
            int size = batch.size();
            boolean deleted =
                    execution
                            .contention()
                            .write(
                                    stored,
                                    targets.rows(),
                                    size,
                                    RowLock.UPDATE,
                                    () ->
                                            deleter.delete(
                                                    execution.snapshot(), targets.rows(), size));
            if (deleted && returned != null) {
                returned.add(batch, targets.rows(), row -> RowAction.DELETE);
            }
            count += size;
        }
        return new Result("DELETE", count, returned == null ? null : returned.cursor());
    }
}
