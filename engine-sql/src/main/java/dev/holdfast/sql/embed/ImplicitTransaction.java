package dev.holdfast.sql.embed;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import java.util.List;
import java.util.function.Supplier;

/**
 * Makes several statements all or nothing, as PostgreSQL does with those that a client sends
 * together.
 */
public final class ImplicitTransaction {
    private ImplicitTransaction() {}

    /**
     * Runs {@code action} in a transaction of its own, unless one is open or {@code statements}
     * manage theirs.
     */
    public static <T> T around(SqlSession session, List<Prepared> statements, Supplier<T> action) {
        return session.guarded(
                () -> {
                    if (session.isInTransaction()
                            || statements.stream().anyMatch(ImplicitTransaction::beginsOrEnds)) {
                        return action.get();
                    }
                    session.execute(new TransactionSyntax.Begin(List.of()));
                    T result;
                    try {
                        result = action.get();
                    } catch (RuntimeException | Error e) {
                        session.execute(new TransactionSyntax.Rollback(false));
                        throw e;
                    }
                    session.execute(new TransactionSyntax.Commit(false));
                    return result;
                });
    }

    public static boolean beginsOrEnds(Prepared prepared) {
        return prepared.statement() instanceof TransactionSyntax.Begin
                || prepared.statement() instanceof TransactionSyntax.Commit
                || prepared.statement() instanceof TransactionSyntax.Rollback;
    }

    /**
     * A caller whose commit returns believes that its rows are stored, so a rollback in its place
     * must not be silent.
     */
    public static void requireCommitted(Result commit) {
        if (commit.tag().equals("ROLLBACK")) {
            throw SqlState.IN_FAILED_SQL_TRANSACTION.error(
                    "the transaction was rolled back, not committed, because one of its statements failed");
        }
    }
}
