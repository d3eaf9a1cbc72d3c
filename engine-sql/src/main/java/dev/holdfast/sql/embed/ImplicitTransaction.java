package dev.holdfast.sql.embed;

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
                            || statements.stream()
                                    .anyMatch(
                                            each ->
                                                    each.statement()
                                                            instanceof TransactionSyntax)) {
                        return action.get();
                    }
                    run(session, "BEGIN");
                    T result;
                    try {
                        result = action.get();
                    } catch (RuntimeException | Error e) {
                        run(session, "ROLLBACK");
                        throw e;
                    }
                    run(session, "COMMIT");
                    return result;
                });
    }

    private static void run(SqlSession session, String sql) {
        session.execute(session.prepare(sql, false).get(0), List.of());
    }
}
