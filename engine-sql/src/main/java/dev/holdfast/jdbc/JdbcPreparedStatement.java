package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.ResultColumns;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.sql.session.StatementDescription;
import java.sql.ParameterMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A statement that is parsed once, and bound again only when the catalog or the types of its
 * arguments change.
 */
final class JdbcPreparedStatement extends ParameterSetters {
    private final String sql;
    private final List<Prepared> statements;
    private final Supplier<List<Prepared>> parsed;
    private final boolean wantsKeys;
    private final @Nullable Argument[] arguments;
    private List<List<Argument>> entries = new ArrayList<>();

    /** Null until a parameter is set to a date. */
    private @Nullable DateParameters dates;

    JdbcPreparedStatement(JdbcConnection connection, int resultType, String sql, KeyRequest keys)
            throws SQLException {
        super(connection, resultType);
        this.sql = sql;
        this.statements =
                connection.call(
                        () -> keys.addTo(connection.parse(JdbcEscapes.translate(sql, true))));
        this.parsed = () -> statements;
        this.wantsKeys = keys.columns() != null;
        this.arguments =
                new Argument[statements.isEmpty() ? 0 : statements.get(0).parameterCount()];
    }

    @Override
    void set(int index, Argument argument) throws SQLException {
        requireOpen();
        arguments[JdbcColumns.position(index, arguments.length, "parameter")] = argument;
        if (dates != null) {
            dates.clear(index - 1);
        }
    }

    @Override
    void setMidnight(int index, int day, int offsetMillis) {
        if (dates == null) {
            dates = new DateParameters(arguments.length);
        }
        dates.set(index - 1, day, offsetMillis);
    }

    @Override
    public void clearParameters() throws SQLException {
        requireOpen();
        Arrays.fill(arguments, null);
    }

    @Override
    public boolean execute() throws SQLException {
        return run(parsed, boundArguments(), wantsKeys);
    }

    @Override
    public ResultSet executeQuery() throws SQLException {
        execute();
        return onlyRows();
    }

    @Override
    public long executeLargeUpdate() throws SQLException {
        execute();
        return onlyCount();
    }

    @Override
    public int executeUpdate() throws SQLException {
        return narrow(executeLargeUpdate());
    }

    @Override
    public void addBatch() throws SQLException {
        entries.add(boundArguments());
    }

    @Override
    public void addBatch(String text) throws SQLException {
        throw takesNoText();
    }

    @Override
    public void clearBatch() throws SQLException {
        requireOpen();
        entries.clear();
    }

    @Override
    public long[] executeLargeBatch() throws SQLException {
        List<List<Argument>> taken = entries;
        entries = new ArrayList<>();
        return runBatch(JdbcBatch.ofArguments(this, statements, taken, wantsKeys));
    }

    @Override
    public @Nullable ResultSetMetaData getMetaData() throws SQLException {
        requireOpen();
        StatementDescription description =
                statements.isEmpty()
                        ? null
                        : connection.call(
                                () ->
                                        StatementDescription.of(
                                                connection.session(),
                                                statements.get(0),
                                                givenTypes()));
        ResultColumns resultColumns =
                description == null
                                || (wantsKeys
                                        && StatementDescription.changesRows(statements.get(0)))
                        ? null
                        : description.resultColumns();
        return resultColumns == null
                ? null
                : new JdbcColumns(
                        resultColumns.names(), resultColumns.types(), resultColumns.origins());
    }

    @Override
    public ParameterMetaData getParameterMetaData() throws SQLException {
        requireOpen();
        return connection.call(
                () -> {
                    List<SqlType> types = givenTypes();
                    for (Prepared statement : statements) {
                        StatementDescription description =
                                StatementDescription.of(connection.session(), statement, types);
                        types = description == null ? types : description.parameterTypes();
                    }
                    return new JdbcParameters(types);
                });
    }

    @Override
    public String toString() {
        return sql;
    }

    @Override
    boolean runText(String text, KeyRequest request) throws SQLException {
        throw takesNoText();
    }

    private List<SqlType> givenTypes() {
        return Arrays.stream(arguments)
                .map(argument -> argument == null ? SqlType.UNKNOWN : argument.type())
                .toList();
    }

    private List<Argument> boundArguments() throws SQLException {
        requireOpen();
        for (int i = 0; i < arguments.length; i++) {
            if (arguments[i] == null) {
                throw JdbcErrors.invalid("parameter " + (i + 1) + " has no value");
            }
        }
        List<Argument> bound = List.of(arguments);
        DateParameters set = dates;
        SqlSession session = connection.session();
        return set != null && set.differIn(session.settings().zone(), bound)
                ? connection.call(() -> set.resolve(bound, session, statements))
                : bound;
    }

    private static SQLException takesNoText() {
        return JdbcErrors.of(
                SqlState.WRONG_OBJECT_TYPE,
                "a prepared statement runs only the SQL that it was prepared with");
    }
}
