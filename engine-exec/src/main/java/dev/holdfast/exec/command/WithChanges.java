package dev.holdfast.exec.command;

import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.WriteContext;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement whose WITH clause changes rows. Each change runs once and to its end. All share the
 * statement's snapshot, so none sees what another wrote, and they share its end, when foreign keys
 * and assertions are checked.
 *
 * <p>The order shows when two parts want one row or one key, so it follows PostgreSQL's: the
 * changes that the main statement needs, then the main statement, then the other changes from last
 * to first.
 *
 * @param before those that the main statement needs, each after those that it reads
 * @param main if it is a query, one that computes all its rows before it returns
 */
public record WithChanges(List<ChangeInWith> before, Command main, List<ChangeInWith> after)
        implements Command {
    /** The command that gives a statement's result. */
    public static Command mainOf(Command command) {
        return command instanceof WithChanges with ? with.main : command;
    }

    @Override
    public @Nullable Returning returning() {
        return main.returning();
    }

    @Override
    public Result run(WriteContext context) {
        context.trackWrittenRows();
        before.forEach(change -> change.run(context));
        Result result = main.run(context);
        after.forEach(change -> change.run(context));
        return result;
    }
}
