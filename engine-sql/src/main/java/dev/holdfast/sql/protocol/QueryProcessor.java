package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.protocol.message.ConnectionEnded;
import dev.holdfast.sql.protocol.message.Message;
import dev.holdfast.sql.protocol.message.MessageReader;
import dev.holdfast.sql.protocol.message.MessageWriter;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementCache;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Answers the messages of a client that has logged in, until it leaves. */
final class QueryProcessor {
    private final SqlSession session;
    private final MessageReader in;
    private final MessageWriter out;
    private final ReportedSettings reported;
    private final int maxMessageBytes;
    private final StatementCache cache;
    private final ResultWriter results;
    private final ExtendedQueries extended;

    private final Portals portals;

    /** The text of the last simple query. */
    private @Nullable String sql;

    /** After an error in an extended query, all up to the next Sync is passed over. */
    private boolean skipping;

    QueryProcessor(
            SqlSession session,
            MessageReader in,
            MessageWriter out,
            ReportedSettings reported,
            int maxMessageBytes) {
        this.session = session;
        this.in = in;
        this.out = out;
        this.reported = reported;
        this.maxMessageBytes = maxMessageBytes;
        this.cache = new StatementCache(session, false);
        this.results = new ResultWriter(out);
        this.portals =
                new Portals(
                        session,
                        copy -> new CopyChannel(in, out, maxMessageBytes).run(copy, session));
        this.extended = new ExtendedQueries(session, cache, portals, in, out);
    }

    static SqlException unexpected(Throwable failure) {
        return failure instanceof OutOfMemoryError
                ? SqlState.OUT_OF_MEMORY
                        .error("out of memory")
                        .withHint("Give the JVM a larger heap.")
                : ScriptRunner.unexpected(failure);
    }

    void run() {
        ready();
        for (int type = next(); type != 'X'; type = next()) {
            if (skipping && type != 'S') {
                continue;
            }
            boolean endsQuery = type == 'Q' || type == 'S' || type == 'F';
            skipping = false;
            sql = null;
            try {
                dispatch(type);
            } catch (ConnectionEnded e) {
                throw e;
            } catch (RuntimeException | VirtualMachineError | AssertionError e) {
                fail(
                        e instanceof SqlException error ? error : unexpected(e),
                        endsQuery ? sql : extended.lastText());
                skipping = !endsQuery;
            }
            if (endsQuery) {
                ready();
            }
        }
    }

    private int next() {
        boolean waits = !in.hasArrived();
        int type = in.peekType();
        if (waits) {
            session.interrupts().withdrawCancel();
        }
        if ("QPBDECHSFXdcf".indexOf(type) < 0) {
            throw ConnectionEnded.violation("invalid frontend message type " + type);
        }
        return in.next(maxMessageBytes);
    }

    private void dispatch(int type) {
        switch (type) {
            case 'Q' -> query(in.body());
            case 'P' -> extended.parse(in.body());
            case 'B' -> extended.bind(in.body());
            case 'D' -> extended.describe(in.body());
            case 'E' -> extended.execute(in.body());
            case 'C' -> extended.close(in.body());
            case 'H' -> {
                in.body().requireEnd();
                out.flush();
            }
            case 'S' -> {
                in.body().requireEnd();
                session.commitImplicitTransaction();
            }
            case 'F' ->
                    throw SqlState.FEATURE_NOT_SUPPORTED
                            .error("the function call protocol is not supported")
                            .withHint("Large objects need it. Use bytea.");
            default -> {
                // The rest of a COPY that has failed.
            }
        }
    }

    /** Several statements in one text are one transaction, unless they say otherwise. */
    private void query(Message message) {
        String text = message.text();
        message.requireEnd();
        extended.forgetUnnamed();
        sql = text;
        List<Prepared> statements = cache.prepare(text);
        if (statements.isEmpty()) {
            session.commitImplicitTransaction();
            out.empty('I');
        }
        for (int i = 0; i < statements.size(); i++) {
            Prepared statement = statements.get(i);
            if (statement.parameterCount() > 0) {
                throw SqlState.UNDEFINED_PARAMETER.error(
                        "there is no parameter $" + statement.parameterCount());
            }
            // Rows are sent before the commit, so that a failure in sending them undoes their
            // statement.
            if (statements.size() > 1 || statement.readsOrChangesRows()) {
                session.beginImplicitTransaction();
            }
            Portal portal = new Portal(statement, List.of(), null, Formats.TEXT);
            try {
                portals.start(portal);
                if (portal.hasRows()) {
                    results.describe(portal.columns, portal.formats);
                }
                portal.send(results, 0);
            } finally {
                portal.close();
            }
            // The last statement is not reported as done if its commit fails.
            if (i == statements.size() - 1) {
                session.commitImplicitTransaction();
            }
            portal.complete(results);
        }
    }

    private void fail(SqlException error, @Nullable String text) {
        if (error.state() == SqlState.ADMIN_SHUTDOWN) {
            throw new ConnectionEnded(Connection.terminated());
        }
        session.failTransaction();
        out.error("ERROR", error, text);
    }

    private void ready() {
        boolean inTransaction = session.isInTransaction();
        if (!inTransaction) {
            portals.endTransaction();
        }
        reported.reportChanges(session.settings());
        out.begin('Z').int8(!inTransaction ? 'I' : session.isInFailedTransaction() ? 'E' : 'T');
        out.end();
        out.flush();
    }
}
