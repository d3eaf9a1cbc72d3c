package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** INSERT: the rows of a plan, one column for each of {@code given}, into a table. */
public record Insert(
        TableDef table, List<ColumnDef> given, Plan source, @Nullable Returning returning)
        implements Command {
    @Override
    public Result run(Execution execution) {
        execution.requireWritable("INSERT");
        RowInserter inserter = new RowInserter(execution, table, given, source.types());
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
