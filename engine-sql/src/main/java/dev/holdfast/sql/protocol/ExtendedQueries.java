package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.io.binary.BinaryOutput;
import dev.holdfast.exec.io.binary.BinaryValueReader;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.ast.DdlSyntax;
import dev.holdfast.sql.ast.InvokeSyntax;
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
import dev.holdfast.sql.session.TypedStatement;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Parse, Bind, Describe, Execute and Close. What is executed between two Syncs is one transaction,
 * unless it says otherwise.
 */
final class ExtendedQueries {
    /** A statement with its values. It runs at the first Execute. */
    private static final class Binding {
        final @Nullable Prepared statement;
        final List<Argument> arguments;
        final @Nullable ResultColumns columns;
        final Formats formats;
        @Nullable Portal portal;
        boolean started;

        Binding(
                @Nullable Prepared statement,
                List<Argument> arguments,
                @Nullable ResultColumns columns,
                Formats formats) {
            this.statement = statement;
            this.arguments = arguments;
            this.columns = columns;
            this.formats = formats;
        }

        void close() {
            if (portal != null) {
                portal.close();
            }
        }
    }

    private final SqlSession session;
    private final QueryProcessor processor;
    private final MessageReader in;
    private final MessageWriter out;
    private final ResultWriter results;
    private final Map<String, Binding> portals = new HashMap<>();
    private @Nullable TypedStatement unnamed;

    ExtendedQueries(
            SqlSession session, QueryProcessor processor, MessageReader in, MessageWriter out) {
        this.session = session;
        this.processor = processor;
        this.in = in;
        this.out = out;
        this.results = new ResultWriter(out);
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
        List<Prepared> statements = processor.parse(text);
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
        if (!portal.isEmpty() && portals.containsKey(portal)) {
            throw SqlState.DUPLICATE_CURSOR.error("cursor \"" + portal + "\" already exists");
        }
        closePortal(portal);
        List<Argument> arguments = new ArrayList<>(values.length);
        for (int i = 0; i < values.length; i++) {
            arguments.add(
                    argument(
                            i,
                            signature.parameterTypes().get(i),
                            values[i],
                            parameterFormats.isBinary(i)));
        }
        if (signature.columns() != null) {
            resultFormats.require(
                    signature.columns().names().size(), "result", "query has # columns");
        }
        portals.put(
                portal,
                new Binding(
                        statement.prepared(),
                        statement.used(arguments),
                        signature.columns(),
                        resultFormats));
        out.empty('2');
    }

    void describe(Message message) {
        int kind = message.int8();
        String name = message.text();
        message.requireEnd();
        if (kind == 'P') {
            Binding binding = portal(name);
            if (binding.columns != null) {
                session.requireRunnable(Objects.requireNonNull(binding.statement));
            }
            results.describe(binding.columns, binding.formats);
        } else if (kind == 'S') {
            TypedStatement statement = statement(name);
            ResultColumns columns =
                    statement.returnsRows() ? statement.revalidate().columns() : null;
            BinaryOutput oids = out.begin('t').int16(statement.parameterTypes().size());
            for (int i = 0; i < statement.parameterTypes().size(); i++) {
                oids.int32(statement.parameterOid(i));
            }
            out.end();
            results.describe(columns, Formats.TEXT);
        } else {
            throw SqlState.PROTOCOL_VIOLATION.error("invalid DESCRIBE message subtype " + kind);
        }
    }

    void execute(Message message) {
        String name = message.text();
        int limit = message.int32();
        message.requireEnd();
        Binding binding = portal(name);
        Prepared statement = binding.statement;
        if (statement == null) {
            out.empty('I');
            return;
        }
        session.requireRunnable(statement);
        Portal portal = binding.portal;
        if (!binding.started) {
            portal = start(binding, statement);
        } else if (portal == null || !portal.hasRows()) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "portal \"" + name + "\" cannot be run");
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
            closePortal(name);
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
        closePortal("");
    }

    /** Portals end with their transaction. */
    void closePortals() {
        for (Binding binding : portals.values()) {
            binding.close();
        }
        portals.clear();
    }

    private Portal start(Binding binding, Prepared statement) {
        binding.started = true;
        processor.refersTo(statement.text());
        if (!session.isInTransaction() && !runsAlone(statement)) {
            session.beginImplicitTransaction();
        }
        Result result = processor.execute(statement, binding.arguments);
        Portal portal = new Portal(session, result, binding.formats);
        binding.portal = portal;
        if (result.rows() != null) {
            TypedStatement.requireSame(binding.columns, ResultColumns.of(result.rows()));
        }
        return portal;
    }

    /**
     * Whether a statement outside a transaction is one by itself: mostly, whether Sync comes next.
     * A query or a change does the same either way, and does not wait to learn that. DDL can then
     * run online, and a procedure can commit.
     */
    private boolean runsAlone(Prepared prepared) {
        Statement statement = prepared.statement();
        if (prepared.needsOwnTransaction() || statement instanceof TransactionSyntax.LockTables) {
            return true;
        }
        if (statement instanceof CopySyntax copy && copy.usesStream()) {
            return false;
        }
        return (in.hasArrived()
                        || statement instanceof DdlSyntax
                        || statement instanceof InvokeSyntax)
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
        if (!name.isEmpty()) {
            return session.namedStatements().find(name);
        }
        if (unnamed == null) {
            throw SqlState.INVALID_SQL_STATEMENT_NAME.error(
                    "unnamed prepared statement does not exist");
        }
        return unnamed;
    }

    private Binding portal(String name) {
        Binding binding = portals.get(name);
        if (binding == null
                || (binding.portal != null
                        && binding.portal.isLost()
                        && !session.isInFailedTransaction())) {
            throw SqlState.INVALID_CURSOR_NAME.error("portal \"" + name + "\" does not exist");
        }
        return binding;
    }

    private void closePortal(String name) {
        Binding binding = portals.remove(name);
        if (binding != null) {
            binding.close();
        }
    }
}
