package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.SltTest;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.SltDatabase;
import dev.holdfast.testing.SltScript;
import dev.holdfast.testing.Sql;
import dev.holdfast.testing.Waiting;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.postgresql.PGConnection;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/**
 * Runs the {@code .slt} files through pgjdbc and the listener: every twelfth, and in a long run
 * all.
 */
@ExtendWith(LeakCheck.class)
class PgjdbcSltTest {
    private static final int SAMPLE_STEP = Boolean.getBoolean("holdfast.long") ? 1 : 12;

    static List<String> scripts() throws IOException, URISyntaxException {
        List<String> all = SltTest.scripts();
        return IntStream.range(0, all.size())
                .filter(i -> i % SAMPLE_STEP == 0)
                .mapToObj(all::get)
                .toList();
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("scripts")
    void givesTheRecordedAnswers(String script, @TempDir Path directory)
            throws IOException, URISyntaxException {
        // The others also test what only Holdfast accepts, and turn the setting on where they need
        // it.
        boolean exact = script.startsWith("conformance") && !script.endsWith("differences.slt");
        new SltScript(SltTest.root().resolve(script)).run(() -> new Listening(directory, exact));
    }

    private static final class Listening implements SltDatabase {
        private final SqlDatabase database;
        private final Listener listener;
        private final boolean exact;
        private final List<Connection> connections = new ArrayList<>();

        Listening(Path directory, boolean exact) {
            this.exact = exact;
            this.database = SqlDatabase.open(directory, Sql.MEMORY);
            this.listener =
                    Listener.start(
                            database,
                            new Listener.Options(0, Password.of(null), true, 0, Limits.defaults()));
        }

        @Override
        public Client connect() {
            try {
                Set<SqlSession> before = Waiting.sessionsOf(database);
                Connection connection =
                        DriverManager.getConnection(
                                listener.jdbcUrl(true)
                                        + (exact ? "" : "&options=-c%20postgres_exact=off"));
                connections.add(connection);
                Client client =
                        new Pgjdbc(
                                connection,
                                Waiting.sessionsOf(database).stream()
                                        .filter(session -> !before.contains(session))
                                        .findAny()
                                        .orElseThrow());
                client.run("SET TIME ZONE 'UTC'");
                return client;
            } catch (SQLException e) {
                throw translated(e);
            }
        }

        @Override
        public void close() {
            listener.close();
            database.close();
            try {
                for (Connection connection : connections) {
                    connection.close();
                }
            } catch (SQLException e) {
                throw translated(e);
            }
        }
    }

    private record Pgjdbc(Connection connection, SqlSession session) implements SltDatabase.Client {
        @Override
        public Sql.Outcome run(String sql) {
            try (Statement statement = connection.createStatement()) {
                statement.setEscapeProcessing(false);
                Sql.Outcome last = null;
                for (boolean hasRows = statement.execute(sql);
                        hasRows || statement.getUpdateCount() >= 0;
                        hasRows = statement.getMoreResults()) {
                    List<String> rows = hasRows ? rows(statement.getResultSet()) : List.of();
                    last =
                            new Sql.Outcome(
                                    hasRows ? rows.size() : statement.getUpdateCount(), rows);
                }
                return last;
            } catch (SQLException e) {
                throw translated(e);
            }
        }

        @Override
        public void cancel() {
            try {
                connection.unwrap(PGConnection.class).cancelQuery();
            } catch (SQLException e) {
                throw translated(e);
            }
        }

        private static List<String> rows(ResultSet result) throws SQLException {
            List<String> rows = new ArrayList<>();
            while (result.next()) {
                StringJoiner cells = new StringJoiner("|");
                for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                    String text = result.getString(i);
                    cells.add(
                            text == null
                                    ? "NULL"
                                    : text.isEmpty()
                                            ? "(empty)"
                                            : text.matches("[tf]")
                                                            && result.getObject(i)
                                                                    instanceof Boolean truth
                                                    ? truth.toString()
                                                    : text.replace("\n", "\\n"));
                }
                rows.add(cells.toString());
            }
            return rows;
        }
    }

    private static SqlException translated(SQLException error) {
        ServerErrorMessage fields =
                error instanceof PSQLException own ? own.getServerErrorMessage() : null;
        return SqlException.raised(
                error.getSQLState(),
                fields == null ? error.getMessage() : fields.getMessage(),
                Map.of());
    }
}
