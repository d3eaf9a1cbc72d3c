package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.testing.LeakCheck;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

@ExtendWith(LeakCheck.class)
class WithJdbcTest {
    private Connection connection;
    private Statement statement;

    @BeforeEach
    void open(@TempDir Path directory) throws SQLException {
        connection = DriverManager.getConnection("jdbc:holdfast:" + directory.resolve("db"));
        statement = connection.createStatement();
        statement.execute("CREATE TABLE parent (id serial PRIMARY KEY, name text)");
        statement.execute("CREATE TABLE child (id serial, parent int REFERENCES parent, n int)");
    }

    @AfterEach
    void close() throws SQLException {
        connection.close();
    }

    @Test
    void aBatchRunsEachChangeOnceForEachRow() throws SQLException {
        connection.setAutoCommit(false);
        try (PreparedStatement insert =
                connection.prepareStatement(
                        "WITH p AS (INSERT INTO parent (name) VALUES (?) RETURNING id) INSERT INTO child (parent, n) SELECT id, ? FROM p",
                        new String[] {"parent"})) {
            for (int n = 1; n <= 3; n++) {
                insert.setString(1, "p" + n);
                insert.setInt(2, n);
                insert.addBatch();
            }
            assertThat(insert.executeBatch()).containsExactly(1, 1, 1);
            assertThat(column(insert.getGeneratedKeys())).containsExactly("1", "2", "3");
        }
        connection.commit();
        assertThat(column(statement.executeQuery("SELECT name FROM parent ORDER BY id")))
                .containsExactly("p1", "p2", "p3");
    }

    @Test
    void describingOrExplainingAChangeDoesNotRunIt() throws SQLException {
        String query =
                "WITH p AS (INSERT INTO parent (name) VALUES ('a') RETURNING id) SELECT id FROM p";
        try (PreparedStatement prepared = connection.prepareStatement(query)) {
            assertThat(prepared.getMetaData().getColumnTypeName(1)).isEqualTo("int4");
            assertThat(String.join("\n", column(statement.executeQuery("EXPLAIN " + query))))
                    .contains(
                            "With Changes",
                            "Insert on parent",
                            "Rows Returned by p",
                            "parent_pkey");
            assertThat(column(prepared.executeQuery())).containsExactly("1");
            assertThat(column(prepared.executeQuery())).containsExactly("2");
        }
    }

    @Test
    void anEndlessRecursionIsExplainedAndObeysTheTimeout() throws SQLException {
        String query =
                "WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n FROM r WHERE n > 0) SELECT count(*) FROM r";
        assertThat(String.join("\n", column(statement.executeQuery("EXPLAIN " + query))))
                .contains("Recursive Union All r", "Work Table r", "r.n > 0");
        statement.execute("SET statement_timeout = 100");
        assertThat(stateOf(query)).isEqualTo("57014");
    }

    @Test
    void anAssertionJudgesAllTheChangesTogether() throws SQLException {
        statement.execute(
                "CREATE ASSERTION has_child CHECK (NOT EXISTS (SELECT FROM parent p WHERE NOT EXISTS (SELECT FROM child WHERE parent = p.id)))");
        statement.execute(
                "WITH p AS (INSERT INTO parent DEFAULT VALUES RETURNING id) INSERT INTO child (parent) TABLE p");
        assertThat(stateOf("WITH d AS (DELETE FROM child) SELECT 1")).isEqualTo("23514");
        assertThat(
                        stateOf(
                                "CREATE ASSERTION a CHECK (NOT EXISTS (WITH d AS (DELETE FROM child RETURNING *) TABLE d))"))
                .isEqualTo("0A000");
        assertThat(column(statement.executeQuery("SELECT parent FROM child"))).containsExactly("1");
    }

    @Test
    void aCascadeReachesAChildThatTheSameStatementInserted() throws SQLException {
        statement.execute(
                "CREATE TABLE toy (parent int REFERENCES parent ON DELETE CASCADE); INSERT INTO parent DEFAULT VALUES");
        statement.execute(
                "WITH t AS (INSERT INTO toy VALUES (1) RETURNING parent) DELETE FROM parent WHERE id IN (TABLE t)");
        assertThat(
                        column(
                                statement.executeQuery(
                                        "SELECT parent FROM toy UNION ALL SELECT id FROM parent")))
                .isEmpty();
    }

    @Test
    void ctidIsReadAsTextAndIsRefusedInRules() throws SQLException {
        statement.execute("INSERT INTO parent (name) VALUES ('a'), ('b')");
        assertThat(column(statement.executeQuery("SELECT ctid FROM parent ORDER BY 1")))
                .containsExactly("(0,1)", "(0,2)");
        assertThat(
                        String.join(
                                "\n",
                                column(
                                        statement.executeQuery(
                                                "EXPLAIN SELECT FROM parent WHERE ctid > '(0,1)'"))))
                .contains("parent.ctid > '(0,1)'");
        try (PreparedStatement delete =
                connection.prepareStatement(
                        "DELETE FROM parent WHERE ctid = ?::tid RETURNING name")) {
            delete.setString(1, "(0,2)");
            assertThat(column(delete.executeQuery())).containsExactly("b");
        }
        assertThat(
                        stateOf(
                                "CREATE ASSERTION a CHECK (NOT EXISTS (SELECT FROM parent WHERE ctid > '(9,9)'))"))
                .isEqualTo("42P17");
        assertThat(stateOf("ALTER TABLE parent ADD CHECK (ctid > '(0,0)')")).isEqualTo("42703");
        assertThat(stateOf("CREATE INDEX ON parent (ctid)")).isEqualTo("42703");
    }

    @Test
    void aStoredColumnNamedCtidComesFirst() throws SQLException {
        statement.execute(
                "CREATE TABLE own (ctid int); INSERT INTO own VALUES (7); INSERT INTO parent DEFAULT VALUES");
        assertThat(
                        column(
                                statement.executeQuery(
                                        "SELECT ctid + own.ctid + (SELECT ctid FROM parent) FROM own, parent")))
                .containsExactly("21");
        assertThat(column(statement.executeQuery("UPDATE own SET ctid = ctid + 1 RETURNING *")))
                .containsExactly("8");
    }

    private String stateOf(String sql) {
        return catchThrowableOfType(SQLException.class, () -> statement.execute(sql)).getSQLState();
    }

    private static List<String> column(ResultSet rows) throws SQLException {
        List<String> values = new ArrayList<>();
        while (rows.next()) {
            values.add(rows.getString(1));
        }
        return values;
    }
}
