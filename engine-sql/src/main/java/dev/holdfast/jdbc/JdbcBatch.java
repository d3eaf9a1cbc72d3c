package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.embed.ImplicitTransaction;
import dev.holdfast.sql.embed.VectorInsert;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/** One run of a batch, which is all or nothing: with auto-commit it is a transaction of its own. */
final class JdbcBatch {
    /** Fewer entries than this are quicker one by one than with a binding of their own. */
    private static final int FEWEST_FOR_VECTORS = 16;

    private static final String SAVEPOINT = "jdbc_batch";

    private final JdbcStatement owner;
    private final SqlSession session;
    private final List<List<Argument>> arguments;
    private final IntFunction<List<Prepared>> statements;
    private final boolean prepared;
    private final boolean wantsKeys;
    private int runningEntry = -1;

    private JdbcBatch(
            JdbcStatement owner,
            IntFunction<List<Prepared>> statements,
            List<List<Argument>> arguments,
            boolean prepared,
            boolean wantsKeys) {
        this.owner = owner;
        this.session = owner.connection.session();
        this.statements = statements;
        this.arguments = arguments;
        this.prepared = prepared;
        this.wantsKeys = wantsKeys;
    }

    static JdbcBatch ofTexts(
            JdbcStatement owner, List<String> texts, Function<String, List<Prepared>> parser) {
        return new JdbcBatch(
                owner,
                entry -> parser.apply(texts.get(entry)),
                Collections.nCopies(texts.size(), List.of()),
                false,
                false);
    }

    static JdbcBatch ofArguments(
            JdbcStatement owner,
            List<Prepared> statements,
            List<List<Argument>> arguments,
            boolean wantsKeys) {
        return new JdbcBatch(owner, entry -> statements, arguments, true, wantsKeys);
    }

    int size() {
        return arguments.size();
    }

    /** After a failure, the entry at fault, or -1 if it is no one entry's. */
    int runningEntry() {
        return runningEntry;
    }

    long[] run() {
        return ImplicitTransaction.around(
                session,
                List.of(),
                () -> {
                    try {
                        return runEntries();
                    } catch (RuntimeException e) {
                        session.failTransaction();
                        throw e;
                    }
                });
    }

    private long[] runEntries() {
        long[] counts = new long[size()];
        if (prepared && size() >= FEWEST_FOR_VECTORS && insertAsVectors()) {
            Arrays.fill(counts, 1);
            return counts;
        }
        for (runningEntry = 0; runningEntry < size(); runningEntry++) {
            for (Prepared statement : statements.apply(runningEntry)) {
                if (ImplicitTransaction.beginsOrEnds(statement)) {
                    throw SqlState.INVALID_TRANSACTION_TERMINATION.error(
                            "a batch cannot begin or end a transaction");
                }
                counts[runningEntry] +=
                        count(owner.execute(statement, arguments.get(runningEntry)));
            }
        }
        runningEntry = -1;
        return counts;
    }

    /**
     * False if the entries have to run one by one. That includes a batch with a bad row: one
     * statement judges its foreign keys last, so it may blame a later entry than the first that is
     * at fault.
     */
    private boolean insertAsVectors() {
        List<Prepared> text = statements.apply(0);
        if (text.size() != 1 || !VectorInsert.mayApply(text.get(0))) {
            return false;
        }
        session.execute(new TransactionSyntax.SetSavepoint(SAVEPOINT));
        Result result = null;
        try {
            result = VectorInsert.run(session, text.get(0), arguments);
        } catch (SqlException e) {
            if (!e.code().matches("2[23]...")) {
                throw e;
            }
            session.execute(new TransactionSyntax.RollbackTo(SAVEPOINT));
        }
        if (result != null) {
            count(result);
        }
        session.execute(new TransactionSyntax.Release(SAVEPOINT));
        return result != null;
    }

    private long count(Result result) {
        Cursor rows = result.rows();
        if (rows != null && result.tag().equals("SELECT")) {
            drain(rows);
            return 0;
        }
        if (rows != null && wantsKeys) {
            owner.keepKeys(rows);
        } else if (rows != null) {
            session.close(rows);
        }
        return result.count();
    }

    /** A query runs to its end, for its effects and its errors. */
    private void drain(Cursor rows) {
        try {
            while (session.fetch(rows) != null) {
                owner.watchdog.check();
            }
        } finally {
            session.close(rows);
        }
    }
}
