package dev.holdfast.exec.query;

import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Cursor;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement that returns the rows of a plan.
 *
 * @param writes whether computing them changes anything, so that it must all happen within the
 *     statement
 */
public record Query(Plan plan, List<String> names, boolean writes)
        implements Command, ColumnOrigin.Source {
    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return ColumnOrigin.of(plan, position);
    }

    @Override
    public Result run(Execution execution) {
        Operator rows = plan.openAll(execution);
        return new Result(
                "SELECT",
                0,
                new Cursor(
                        execution,
                        names,
                        plan.types(),
                        this,
                        writes ? new Buffered(execution.arena()).addAll(rows) : rows));
    }
}
