package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.Constraints;
import dev.holdfast.Session;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class JdbcTransactionTest extends JdbcFixture {
    @BeforeEach
    void createTable() throws SQLException {
        statement.execute("CREATE TABLE t (id int PRIMARY KEY)");
        connection.setAutoCommit(false);
    }

    @Test
    void savepointMendsAFailedTransaction() throws SQLException {
        statement.execute("INSERT INTO t VALUES (1)");
        Savepoint savepoint = connection.setSavepoint("a \"b\"; c");
        statement.execute("INSERT INTO t VALUES (2)");
        assertThat(state(() -> statement.execute("INSERT INTO t VALUES (1)"))).isEqualTo("23505");
        assertThat(state(() -> statement.execute("SELECT 1"))).isEqualTo("25P02");
        connection.rollback(savepoint);
        connection.releaseSavepoint(savepoint);
        connection.setAutoCommit(true);
        assertThat(rows("SELECT * FROM t")).containsExactly("1");
        assertThat(state(connection::commit)).isEqualTo("25P01");
    }

    @Test
    void commitOfAFailedTransactionIsNotSilent() throws SQLException {
        statement.execute("INSERT INTO t VALUES (1)");
        assertThat(state(() -> statement.execute("INSERT INTO t VALUES (1)"))).isEqualTo("23505");
        assertThat(state(connection::commit)).isEqualTo("25P02");
        assertThat(rows("SELECT * FROM t")).isEmpty();
    }

    @Test
    void repeatableReadKeepsItsSnapshot() throws SQLException {
        connection.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
        assertThat(connection.getTransactionIsolation())
                .isEqualTo(Connection.TRANSACTION_REPEATABLE_READ);
        assertThat(rows("SELECT * FROM t")).isEmpty();
        try (Connection other = DriverManager.getConnection(url)) {
            other.createStatement().execute("INSERT INTO t VALUES (1)");
        }
        assertThat(rows("SELECT * FROM t")).isEmpty();
        assertThat(
                        state(
                                () ->
                                        connection.setTransactionIsolation(
                                                Connection.TRANSACTION_READ_COMMITTED)))
                .isEqualTo("25001");
    }

    @Test
    void metadataTellsWhichIsolationLevelsWork() throws SQLException {
        for (int level : new int[] {0, 1, 2, 4, 8}) {
            if (connection.getMetaData().supportsTransactionIsolationLevel(level)) {
                connection.setTransactionIsolation(level);
                assertThat(connection.getTransactionIsolation()).isEqualTo(level);
            } else {
                assertThatThrownBy(() -> connection.setTransactionIsolation(level))
                        .isInstanceOf(SQLException.class);
            }
        }
    }

    @Test
    void readOnlyTransactionRefusesWrites() throws SQLException {
        connection.setReadOnly(true);
        assertThat(state(() -> statement.execute("INSERT INTO t VALUES (1)"))).isEqualTo("25006");
    }

    @Test
    void timeoutEndsAWaitForAKey() throws SQLException {
        statement.execute("INSERT INTO t VALUES (1)");
        try (Connection other = DriverManager.getConnection(url);
                Statement blocked = other.createStatement()) {
            blocked.setQueryTimeout(1);
            assertThatThrownBy(() -> blocked.execute("INSERT INTO t VALUES (1)"))
                    .isInstanceOf(SQLTimeoutException.class);
            assertThat(blocked.executeUpdate("INSERT INTO t VALUES (2)")).isEqualTo(1);
        }
    }

    @Test
    void cancelStopsOnlyARunningStatement() throws Exception {
        statement.execute("INSERT INTO t VALUES (1)");
        try (Connection other = DriverManager.getConnection(url);
                Statement blocked = other.createStatement()) {
            FutureTask<String> outcome =
                    new FutureTask<>(
                            () -> state(() -> blocked.execute("INSERT INTO t VALUES (1)")));
            new Thread(outcome).start();
            while (!outcome.isDone()) {
                blocked.cancel();
                Thread.sleep(1);
            }
            assertThat(outcome.get()).isEqualTo("57014");
            blocked.cancel();
            assertThat(blocked.executeUpdate("INSERT INTO t VALUES (2)")).isEqualTo(1);
        }
    }

    @Test
    void longResultSurvivesACommitButNotARollback() throws SQLException {
        statement.execute("INSERT INTO t SELECT generate_series FROM generate_series(1, 20000)");
        ResultSet kept = statement.executeQuery("SELECT * FROM t");
        connection.commit();
        assertThat(rows(kept)).hasSize(20000);
        ResultSet lost = statement.executeQuery("SELECT * FROM t");
        connection.rollback();
        assertThat(state(() -> rows(lost))).isEqualTo("24000");
        assertThat(state(lost::next)).isEqualTo("24000");
    }

    @Test
    void unwrappedConstraintsChangeInTheConnectionsTransaction() throws SQLException {
        statement.execute("CREATE TABLE ruled (n int)");
        connection.commit();
        Constraints constraints = connection.unwrap(Session.class).constraints();
        constraints.add("ruled", "CHECK (n > 0)");
        connection.rollback();
        assertThat(constraints.of("ruled")).isEmpty();
    }

    @Test
    void aSavepointsNameIsReadAsAQuotedIdentifier() throws SQLException {
        connection.setAutoCommit(false);
        connection.setSavepoint("A\"" + "x".repeat(70));
        statement.execute("ROLLBACK TO \"A\"\"" + "x".repeat(61) + "\"");
        assertThatThrownBy(() -> connection.setSavepoint(""))
                .hasMessage("zero-length delimited identifier");
        assertThatThrownBy(() -> statement.execute("SELECT 1"))
                .hasMessageContaining("current transaction is aborted");
    }
}
