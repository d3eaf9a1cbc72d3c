package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.Session;
import dev.holdfast.Violation;
import dev.holdfast.ViolationException;
import dev.holdfast.sql.embed.ViolationData;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Wrapper;
import java.util.List;
import java.util.Properties;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DriverTest extends JdbcFixture {
    @Test
    void namelessDatabasesArePrivate() throws SQLException {
        try (Connection first = DriverManager.getConnection("jdbc:holdfast:mem:");
                Connection second = DriverManager.getConnection("jdbc:holdfast:mem:")) {
            first.createStatement().execute("CREATE TABLE t (id int)");
            assertThat(state(() -> rows(second, "SELECT * FROM t"))).isEqualTo("42P01");
        }
    }

    @Test
    void namedDatabaseLastsAsLongAsItsConnections() throws SQLException {
        statement.execute("CREATE TABLE t (id int)");
        try (Connection second = new HoldfastDataSource(url).getConnection()) {
            connection.close();
            assertThat(rows(second, "SELECT count(*) FROM t")).containsExactly("0");
        }
        try (Connection third = DriverManager.getConnection(url)) {
            assertThat(state(() -> rows(third, "SELECT * FROM t"))).isEqualTo("42P01");
        }
    }

    @Test
    void keepOpenOutlastsTheLastConnection() throws SQLException {
        statement.execute("CREATE TABLE t (id int)");
        DriverManager.getConnection(url + "?keepOpen=true").close();
        connection.close();
        try (Connection later = DriverManager.getConnection(url)) {
            assertThat(rows(later, "SELECT count(*) FROM t")).containsExactly("0");
            later.unwrap(Database.class).close();
            assertThat(later.isValid(0)).isFalse();
        }
    }

    @Test
    void allNamesOfADirectoryShareItsDatabase(@TempDir Path parent) throws Exception {
        Path link = Files.createSymbolicLink(parent.resolve("link"), parent);
        try (Connection first =
                        DriverManager.getConnection("jdbc:holdfast:" + link + "/db?memory=64m");
                Connection second =
                        DriverManager.getConnection("jdbc:holdfast:" + parent + "/db/../db")) {
            first.createStatement().execute("CREATE TABLE t (id int); INSERT INTO t VALUES (1)");
            assertThat(rows(second, "SELECT * FROM t")).containsExactly("1");
            assertThat(
                            state(
                                    () ->
                                            DriverManager.getConnection(
                                                    "jdbc:holdfast:" + parent + "/db?memory=1g")))
                    .isEqualTo("08001");
        }
        Holdfast.open(parent.resolve("db")).close();
    }

    @Test
    void wrongUrlsAreRefused() {
        for (String rest :
                List.of(
                        "",
                        "mem:?memory=lots",
                        "mem:?memory=0",
                        "mem:?memory=99999999999t",
                        "mem:?fileaccess=false",
                        "mem:?fileAccess=no",
                        "mem:?keepOpen=true",
                        "a\0b")) {
            assertThat(state(() -> DriverManager.getConnection("jdbc:holdfast:" + rest)))
                    .as(rest)
                    .isEqualTo("08001");
        }
    }

    @Test
    void fileAccessIsEachConnectionsOwn(@TempDir Path directory) throws SQLException {
        String copy = "COPY t TO '" + directory.resolve("t.txt") + "'";
        statement.execute("CREATE TABLE t (id int)");
        Properties properties = new Properties();
        properties.setProperty("fileAccess", "false");
        properties.setProperty("user", "anyone");
        try (Connection confined = DriverManager.getConnection(url, properties)) {
            assertThat(state(() -> confined.createStatement().execute(copy))).isEqualTo("42501");
        }
        statement.execute(copy);
        assertThat(directory.resolve("t.txt")).exists();
    }

    @Test
    void unwrappedSessionIsInTheConnectionsTransaction() throws SQLException {
        connection.setAutoCommit(false);
        statement.execute("CREATE TABLE t (id int)");
        connection.commit();
        connection.unwrap(Session.class).execute("INSERT INTO t VALUES (1)");
        assertThat(rows("SELECT * FROM t")).containsExactly("1");
        connection.rollback();
        assertThat(rows("SELECT * FROM t")).isEmpty();
    }

    @Test
    void violationUnwrapsToItsData() throws SQLException {
        statement.execute("CREATE TABLE t (id int CHECK (id > 0))");
        SQLException error =
                catchThrowableOfType(
                        SQLIntegrityConstraintViolationException.class,
                        () -> statement.execute("INSERT INTO t VALUES (1), (0)"));
        assertThat(((Wrapper) error).unwrap(Violation.class))
                .isEqualTo(new ViolationData("t", "t_id_check", List.of("id"), List.of("0"), 1));
        assertThat((Throwable) error).hasCauseInstanceOf(ViolationException.class);
    }

    @Test
    void closingAConnectionClosesWhatItMade() throws SQLException {
        ResultSet result = statement.executeQuery("SELECT * FROM generate_series(1, 100000)");
        connection.close();
        assertThat(statement.isClosed() && result.isClosed()).isTrue();
        assertThat(state(() -> statement.execute("SELECT 1"))).isEqualTo("08003");
        assertThat(state(result::next)).isEqualTo("55000");
    }
}
