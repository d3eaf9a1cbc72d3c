package dev.holdfast.sql.routine.frame;

import dev.holdfast.core.error.SqlNotice;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;

/**
 * What routines ask of their session. Their statements become commands just as the session's own
 * do, so a routine can do nothing that the session cannot.
 */
public interface RoutineHost {
    Command command(Statement statement, List<Requirement> requirements, BindContext binding);

    void tell(SqlNotice notice);

    default void notice(String message) {
        tell(SqlNotice.of(SqlNotice.Severity.NOTICE, message));
    }

    /** Ends the transaction that a DO or a CALL has to itself, and returns the next. */
    SqlTransaction restart(boolean commits, boolean chain);
}
