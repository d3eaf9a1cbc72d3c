package dev.holdfast.sql.session;

import dev.holdfast.core.error.SqlNotice;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.routine.Routines;
import dev.holdfast.sql.routine.frame.RoutineHost;
import java.util.List;

/** Lends a session to its routines. */
record SessionRoutineHost(SqlSession session, TransactionBlock block) implements RoutineHost {
    Routines routines() {
        return new Routines(this);
    }

    @Override
    public Command command(
            Statement statement, List<Requirement> requirements, BindContext binding) {
        return Prepared.checked(Prepared.command(statement, binding), requirements, binding);
    }

    @Override
    public void tell(SqlNotice notice) {
        session.tell(notice);
    }

    @Override
    public SqlTransaction restart(boolean commits, boolean chain) {
        return block.restart(commits, chain);
    }
}
