package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import org.jspecify.annotations.Nullable;

/**
 * UPDATE of the rows that {@code source} gives, whose first columns are those of a {@link Scan} of
 * the table.
 */
public record Update(TableDef table, Plan source, Assignments set, @Nullable Returning returning)
        implements Command {
    @Override
    public Result run(Execution execution) {
        execution.requireWritable("UPDATE");
        RowUpdater updater = new RowUpdater(execution, table, set);
        Returning.Collector returned = returning == null ? null : returning.collector(execution);
        TargetReader targets = new TargetReader(table, source, set.reads(), returning, execution);
        Table stored = execution.storedForWriting(table);
        long count = 0;
        for (Batch next = targets.next(); next != null; next = targets.next()) {
            Batch batch = next;
            execution
                    .contention()
                    .write(
                            stored,
                            targets.rows(),
                            batch.size(),
                            RowLock.NO_KEY_UPDATE,
                            () -> {
                                int[] updated =
                                        updater.update(execution.snapshot(), targets.rows(), batch);
                                if (returned != null) {
                                    returned.add(batch, updated, row -> RowAction.UPDATE);
                                }
                            });
            count += batch.size();
        }
        return new Result("UPDATE", count, returned == null ? null : returned.cursor());
    }
}
