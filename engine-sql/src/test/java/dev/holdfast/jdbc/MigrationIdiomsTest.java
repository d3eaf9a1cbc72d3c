package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What takes two sessions, a URL or a reopened database. */
class MigrationIdiomsTest {
    private static final String SHARED = "jdbc:holdfast:mem:idioms";

    @Test
    void advisoryLockKeepsOthersOutUntilItsSessionEnds() throws SQLException {
        try (Connection other = DriverManager.getConnection(SHARED)) {
            try (Connection holder = DriverManager.getConnection(SHARED)) {
                run(holder, "SELECT pg_advisory_lock(1), pg_advisory_lock_shared(2)");
                assertThat(run(other, "SELECT pg_try_advisory_lock(1)::text")).isEqualTo("false");
                assertThat(run(other, "SELECT pg_try_advisory_xact_lock_shared(2)::text"))
                        .isEqualTo("true");
                run(other, "SET lock_timeout = 20");
                assertThat(failure(other, "SELECT pg_advisory_lock(2)")).isEqualTo("55P03");
                run(holder, "BEGIN; SAVEPOINT s; SELECT pg_advisory_xact_lock(3); ROLLBACK TO s");
                assertThat(run(other, "SELECT pg_try_advisory_lock(3)::text")).isEqualTo("true");
            }
            assertThat(run(other, "SELECT pg_try_advisory_lock(1)::text")).isEqualTo("true");
        }
    }

    @Test
    void crossedAdvisoryLocksAreADeadlock() throws Exception {
        try (Connection first = DriverManager.getConnection(SHARED);
                Connection second = DriverManager.getConnection(SHARED)) {
            run(first, "BEGIN; SELECT pg_advisory_xact_lock(1)");
            run(second, "BEGIN; SELECT pg_advisory_xact_lock(2)");
            CompletableFuture<String> waiting =
                    CompletableFuture.supplyAsync(
                            () -> failure(first, "SELECT pg_advisory_xact_lock(2)"));
            assertThat(List.of(failure(second, "SELECT pg_advisory_xact_lock(1)"), waiting.get()))
                    .containsExactlyInAnyOrder("40P01", "");
        }
    }

    @Test
    void lockedTableKeepsWritersOut() throws SQLException {
        try (Connection holder = DriverManager.getConnection(SHARED);
                Connection other = DriverManager.getConnection(SHARED)) {
            run(holder, "CREATE TABLE t (n int)");
            holder.setAutoCommit(false);
            run(holder, "LOCK t");
            run(other, "SET lock_timeout = 20");
            assertThat(failure(other, "INSERT INTO t VALUES (1)")).isEqualTo("55P03");
            run(other, "RESET lock_timeout; BEGIN");
            assertThat(failure(other, "LOCK t IN ROW EXCLUSIVE MODE NOWAIT")).isEqualTo("55P03");
            holder.commit();
            run(other, "ROLLBACK; INSERT INTO t VALUES (1)");
        }
    }

    @Test
    void urlOptionOutlastsResetAll() throws SQLException {
        try (Connection exact =
                DriverManager.getConnection("jdbc:holdfast:mem:?postgres_exact=true")) {
            run(exact, "RESET ALL");
            assertThat(failure(exact, "GRANT SELECT ON nope TO PUBLIC")).isEqualTo("42P01");
            run(
                    exact,
                    "SET postgres_exact = off; GRANT SELECT ON nope TO PUBLIC; COMMENT ON TYPE nope IS 'x'");
        }
    }

    @Test
    void renamedLabelAndDisabledKeySurviveReopening(@TempDir Path directory) throws SQLException {
        String url = "jdbc:holdfast:" + directory;
        try (Connection db = DriverManager.getConnection(url)) {
            run(
                    db,
                    "CREATE TYPE e AS ENUM ('a'); CREATE TABLE t (m e, id int PRIMARY KEY, up int REFERENCES t)");
            run(
                    db,
                    "INSERT INTO t VALUES ('a', 1); CREATE VIEW v AS SELECT id FROM t WHERE m = 'a'");

            run(db, "ALTER TYPE e RENAME VALUE 'a' TO 'b'; ALTER TABLE t DISABLE TRIGGER ALL");
        }
        try (Connection db = DriverManager.getConnection(url)) {
            run(db, "INSERT INTO t VALUES ('b', 2, 9)");
            assertThat(run(db, "SELECT string_agg(m::text, '') FROM t")).isEqualTo("bb");
            assertThat(run(db, "SELECT count(*) FROM v")).isEqualTo("2");
        }
    }

    /** The first value, or empty text if the first result has no rows. */
    private static String run(Connection db, String sql) throws SQLException {
        try (Statement statement = db.createStatement()) {
            return statement.execute(sql) && statement.getResultSet().next()
                    ? statement.getResultSet().getString(1)
                    : "";
        }
    }

    /** The SQLSTATE, or empty text if the statement succeeds. */
    private static String failure(Connection db, String sql) {
        try {
            run(db, sql);
            return "";
        } catch (SQLException e) {
            return e.getSQLState();
        }
    }
}
