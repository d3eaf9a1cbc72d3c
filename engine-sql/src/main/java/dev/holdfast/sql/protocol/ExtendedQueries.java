package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.io.binary.BinaryOutput;
import dev.holdfast.exec.io.binary.BinaryValueReader;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.protocol.message.Message;
import dev.holdfast.sql.protocol.message.MessageReader;
import dev.holdfast.sql.protocol.message.MessageWriter;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.ResultColumns;
import dev.holdfast.sql.session.Signature;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementCache;
import dev.holdfast.sql.session.TypedStatement;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Parse, Bind, Describe, Execute and Close. What is executed between two Syncs is one transaction,
 * unless it says otherwise.
 */
final class ExtendedQueries {

    private final SqlSession session;
    private final StatementCache cache;
    private final MessageReader in;
    private final MessageWriter out;
    private final ResultWriter results;
    private final Portals portals;
    private @Nullable String lastText;
    private @Nullable TypedStatement unnamed;

    ExtendedQueries(
            SqlSession session,
            StatementCache cache,
            Portals portals,
            MessageReader in,
            MessageWriter out) {
        this.session = session;
        this.cache = cache;
        this.portals = portals;
        this.in = in;
        this.out = out;
        this.results = new ResultWriter(out);
    }

    /** The text that the position of an error in the last message refers to. */
    @Nullable String lastText() {
        return lastText;
    }

    void parse(Message message) {
        String name = message.text();
        String text = message.text();
        int[] oids = new int[message.uint16()];
        for (int i = 0; i < oids.length; i++) {
            oids[i] = message.int32();
        }
        message.requireEnd();
        if (name.isEmpty()) {
            unnamed = null;
        }
        lastText = text;
        List<Prepared> statements = cache.prepare(text);
        if (statements.size() > 1) {
            throw SqlState.SYNTAX_ERROR.error(
                    "cannot insert multiple commands into a prepared statement");
        }
        TypedStatement statement =
                TypedStatement.ofOids(
                        session, statements.isEmpty() ? null : statements.get(0), oids);
        if (name.isEmpty()) {
            unnamed = statement;
        } else {
            session.namedStatements().add(name, statement);
        }
        out.empty('1');
    }

    void bind(Message message) {
        String portal = message.text();
        String name = message.text();
        Formats parameterFormats = Formats.read(message);
        @Nullable ByteBuffer[] values = new ByteBuffer[message.uint16()];
        for (int i = 0; i < values.length; i++) {
            values[i] = message.value();
        }
        Formats resultFormats = Formats.read(message);
        message.requireEnd();

        TypedStatement statement = statement(name);
        parameterFormats.require(values.length, "parameter", "# parameters");
        if (values.length != statement.parameterTypes().size()) {
            throw SqlState.PROTOCOL_VIOLATION.error(
                    "bind message supplies "
                            + values.length
                            + " parameters, but prepared statement \""
                            + name
                            + "\" requires "
                            + statement.parameterTypes().size());
        }
        Signature signature = statement.revalidate();
        List<Argument> arguments = new ArrayList<>(values.length);
        for (int i = 0; i < values.length; i++) {
            arguments.add(
                    argument(
                            i,
                            signature.parameterTypes().get(i),
                            values[i],
                            parameterFormats.isBinary(i)));
        }
        ResultColumns columns = portals.columnsOf(statement.prepared(), signature.columns());
        if (columns != null) {
            resultFormats.require(columns.names().size(), "result", "query has # columns");
        }
        Portal bound =
                new Portal(
                        statement.prepared(),
                        statement.used(arguments),
                        columns,
                        columns == null ? Formats.TEXT : resultFormats);
        portals.add(portal, bound);
        // A portal that is kept for later sees the rows as they are now.
        if (!portal.isEmpty() && signature.onlyReads() && session.isInTransaction()) {
            portals.start(bound);
        }
        out.empty('2');
    }

    void describe(Message message) {
        int kind = message.int8();
        String name = message.text();
        message.requireEnd();
        if (kind == 'P') {
            Portal portal = portals.get(name, "portal");
            if (portal.columns != null) {
                session.requireRunnable(Objects.requireNonNull(portal.statement));
            }
            results.describe(portal.columns, portal.formats);
        } else if (kind == 'S') {
            TypedStatement statement = statement(name);
            ResultColumns columns =
                    statement.returnsRows() ? statement.revalidate().columns() : null;
            BinaryOutput oids = out.begin('t').int16(statement.parameterTypes().size());
            for (int i = 0; i < statement.parameterTypes().size(); i++) {
                oids.int32(statement.parameterOid(i));
            }
            out.end();
            results.describe(portals.columnsOf(statement.prepared(), columns), Formats.TEXT);
        } else {
            throw SqlState.PROTOCOL_VIOLATION.error("invalid DESCRIBE message subtype " + kind);
        }
    }

    void execute(Message message) {
        String name = message.text();
        int limit = message.int32();
        message.requireEnd();
        Portal portal = portals.get(name, "portal");
        Prepared statement = portal.statement;
        if (statement == null) {
            out.empty('I');
            return;
        }
        lastText = statement.text();
        session.requireRunnable(statement);
        if (!portal.hasStarted()) {
            if (!session.isInTransaction() && !runsAlone(statement)) {
                session.beginImplicitTransaction();
            }
            boolean described = portal.columns != null;
            portals.start(portal);
            if (portal.hasRows() && !described) {
                TypedStatement.requireSame(null, portal.columns);
            }
        } else if (!portal.hasRows()) {
            throw Portals.cannotRun(name);
        }
        if (portal.send(results, limit)) {
            portal.complete(results);
        } else {
            out.empty('s');
        }
    }

    void close(Message message) {
        int kind = message.int8();
        String name = message.text();
        message.requireEnd();
        if (kind == 'P') {
            portals.close(name);
        } else if (kind != 'S') {
            throw SqlState.PROTOCOL_VIOLATION.error("invalid CLOSE message subtype " + kind);
        } else if (name.isEmpty()) {
            unnamed = null;
        } else {
            session.namedStatements().remove(name);
        }
        out.empty('3');
    }

    /** A simple query takes the place of the unnamed statement and portal. */
    void forgetUnnamed() {
        unnamed = null;
        portals.close("");
    }

    /**
     * Whether a statement outside a transaction is to commit by itself. If Sync comes next, DDL can
     * then run online, and a procedure can commit. Waiting for the next message is safe, because
     * the client is owed no answer before Flush or Sync.
     */
    private boolean runsAlone(Prepared prepared) {
        Statement statement = prepared.statement();
        if (prepared.needsOwnTransaction() || statement instanceof TransactionSyntax.LockTables) {
            return true;
        }
        // Rows are sent before the commit, and a COPY takes no notice of the Sync behind it.
        if (prepared.readsOrChangesRows()
                || (statement instanceof CopySyntax copy && copy.usesStream())) {
            return false;
        }
        return (in.hasArrived() || !(statement instanceof TransactionSyntax))
                && in.peekType() == 'S';
    }

    private Argument argument(
            int position, SqlType type, @Nullable ByteBuffer value, boolean binary) {
        try {
            return new Argument(
                    type,
                    value == null
                            ? null
                            : binary
                                    ? new BinaryValueReader(session.catalog()).read(type, value)
                                    : ValueText.parse(
                                            type,
                                            BinaryValueReader.text(value),
                                            session.settings().zone()));
        } catch (SqlException e) {
            String place = "The value is that of parameter $" + (position + 1) + ".";
            throw e.withDetail(e.detail() == null ? place : e.detail() + " " + place);
        }
    }

    private TypedStatement statement(String name) {
        TypedStatement statement = name.isEmpty() ? unnamed : session.namedStatements().find(name);
        if (statement == null) {
            throw SqlState.INVALID_SQL_STATEMENT_NAME.error(
                    "unnamed prepared statement does not exist");
        }
        lastText = statement.prepared() == null ? null : statement.prepared().text();
        return statement;
    }
}
