package dev.holdfast.exec.command;

import dev.holdfast.exec.query.Buffered;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.write.WriteContext;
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
        return plan.origin(position);
    }

    @Override
    public Result run(WriteContext context) {
        Operator rows = plan.openAll(context);
        return new Result(
                "SELECT",
                0,
                new Cursor(
                        context,
                        names,
                        plan.types(),
                        this,
                        writes ? new Buffered(context.arena()).addAll(rows) : rows));
    }
}
