package dev.holdfast.sql.session;

import dev.holdfast.core.error.SqlNotice;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.transaction.SqlTransaction;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.routine.Routines;
import dev.holdfast.sql.routine.frame.RoutineHost;

/** Lends a session to its routines. */
record SessionRoutineHost(SqlSession session, TransactionBlock block) implements RoutineHost {
    Routines routines() {
        return new Routines(this);
    }

    @Override
    public Command command(Statement statement, BindContext binding) {
        return Prepared.command(statement, binding);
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
