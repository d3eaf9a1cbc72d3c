package dev.holdfast.sql.load;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.session.SqlSession;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs statements that may fail, without ending a transaction that the schema has begun. */
final class SchemaTrials {
    private static final String SAVEPOINT = "holdfast_check";

    private final SqlSession session;
    private int domains;

    SchemaTrials(SqlSession session) {
        this.session = session;
    }

    /** Marks the state that {@link #undo} returns to. */
    void keep() {
        if (session.isInTransaction()) {
            FileLoad.execute(session, new TransactionSyntax.SetSavepoint(SAVEPOINT));
        }
    }

    void undo() {
        if (session.isInTransaction()) {
            FileLoad.execute(session, new TransactionSyntax.RollbackTo(SAVEPOINT));
        }
    }

    void run(String sql) {
        SqlException error = attempt(sql);
        if (error != null) {
            throw error;
        }
    }

    /** Runs a statement, and returns its failure if it has one. */
    @Nullable SqlException attempt(String sql) {
        SqlException error = execute(sql);
        if (error == null) {
            keep();
        } else {
            undo();
        }
        return error;
    }

    /** Returns how a statement would fail, and leaves nothing of it. */
    @Nullable SqlException probe(String sql) {
        boolean begins = !session.isInTransaction();
        if (begins) {
            run("BEGIN");
        }
        SqlException error = execute(sql);
        undo();
        if (begins) {
            run("ROLLBACK");
        }
        return error;
    }

    /** Makes a new domain without rules, and returns its name. */
    String domain(String prefix, String base) {
        domains++;
        String name = "holdfast_check." + prefix + domains;
        run("CREATE SCHEMA IF NOT EXISTS holdfast_check");
        run("CREATE DOMAIN " + name + " AS " + base);
        return name;
    }

    private @Nullable SqlException execute(String sql) {
        try {
            if (!sql.isEmpty()) {
                Result result = session.execute(session.prepare(sql, false).get(0), List.of());
                if (result.rows() != null) {
                    session.close(result.rows());
                }
            }
            return null;
        } catch (SqlException e) {
            if (e.state() == SqlState.QUERY_CANCELED) {
                throw e;
            }
            // Its place is in text that the user never wrote.
            return e.at(-1);
        }
    }
}
