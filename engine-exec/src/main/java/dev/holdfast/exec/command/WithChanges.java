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
 * changes whose rows are read, then the main statement, then the other changes from last to first.
 *
 * @param changes each after those that it reads
 * @param main if it is a query, one that computes all its rows before it returns
 */
public record WithChanges(List<ChangeInWith> changes, Command main) implements Command {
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
        for (ChangeInWith change : changes) {
            if (change.isRead()) {
                change.run(context);
            }
        }
        Result result = main.run(context);
        for (int i = changes.size() - 1; i >= 0; i--) {
            if (!changes.get(i).isRead()) {
                changes.get(i).run(context);
            }
        }
        return result;
    }
}
