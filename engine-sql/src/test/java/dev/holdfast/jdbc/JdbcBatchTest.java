package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.Violation;
import dev.holdfast.sql.embed.ViolationData;
import java.sql.BatchUpdateException;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.Statement;
import java.sql.Wrapper;
import java.util.List;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JdbcBatchTest extends JdbcFixture {
    private PreparedStatement batch(String sql, int entries, IntFunction<Object[]> arguments)
            throws SQLException {
        PreparedStatement prepared =
                connection.prepareStatement(sql, Statement.RETURN_GENERATED_KEYS);
        for (int entry = 0; entry < entries; entry++) {
            Object[] values = arguments.apply(entry);
            for (int i = 0; i < values.length; i++) {
                prepared.setObject(i + 1, values[i]);
            }
            prepared.addBatch();
        }
        return prepared;
    }

    private static BatchUpdateException failure(Statement batch) {
        return catchThrowableOfType(BatchUpdateException.class, batch::executeBatch);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 5000})
    void storesEveryEntryAndGivesItsKey(int entries) throws SQLException {
        statement.execute("CREATE TABLE t (id serial, n bigint, day date, code char(3))");
        PreparedStatement insert =
                batch(
                        "INSERT INTO t (n, day, code) VALUES (? + 1, ?, 'x')",
                        entries,
                        i -> new Object[] {i, i == 0 ? null : "2020-01-01"});
        assertThat(insert.executeBatch()).hasSize(entries).containsOnly(1);
        assertThat(rows(insert.getGeneratedKeys()))
                .hasSize(entries)
                .startsWith("1|1|null|x  ")
                .endsWith(entries + "|" + entries + "|2020-01-01|x  ");
        assertThat(insert.executeBatch()).isEmpty();
    }

    @Test
    void plainInsertsRunAsOneStatement() throws SQLException {
        statement.execute("CREATE TABLE t (n int, at timestamptz DEFAULT statement_timestamp())");
        batch("INSERT INTO t (n) VALUES (?)", 5000, i -> new Object[] {i}).executeBatch();
        assertThat(rows("SELECT count(DISTINCT at) FROM t")).containsExactly("1");
    }

    @ParameterizedTest
    @ValueSource(ints = {10, 5000})
    void failureNamesTheFirstBadEntryAndStoresNothing(int entries) throws SQLException {
        statement.execute(
                "CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (0); CREATE TABLE t (id int PRIMARY KEY, p int REFERENCES p)");
        BatchUpdateException error =
                failure(
                        batch(
                                "INSERT INTO t VALUES (?, ?)",
                                entries,
                                i -> new Object[] {i % (entries - 1), i == 4 ? 9 : 0}));
        assertThat(error.getMessage()).startsWith("batch entry 4 failed");
        assertThat(((Wrapper) error).unwrap(Violation.class))
                .isEqualTo(new ViolationData("t", "t_p_fkey", List.of("p"), List.of("9"), 4));
        assertThat((Throwable) error.getNextException())
                .isInstanceOf(SQLIntegrityConstraintViolationException.class);
        assertThat(error.getUpdateCounts()).hasSize(entries).containsOnly(Statement.EXECUTE_FAILED);
        assertThat(rows("SELECT count(*) FROM t")).containsExactly("0");
    }

    @Test
    void entryCannotReferToALaterOne() throws SQLException {
        statement.execute("CREATE TABLE t (id int PRIMARY KEY, boss int REFERENCES t)");
        assertThat(
                        failure(batch("INSERT INTO t VALUES (?, ?)", 50, i -> new Object[] {i, 49}))
                                .getSQLState())
                .isEqualTo("23503");
    }

    @Test
    void entrySeesThoseBeforeIt() throws SQLException {
        statement.execute("CREATE TABLE t (id int PRIMARY KEY, n bigint)");
        batch("INSERT INTO t VALUES (?, (SELECT count(*) FROM t))", 50, i -> new Object[] {i})
                .executeBatch();
        assertThat(rows("SELECT count(*) FROM t WHERE id = n")).containsExactly("50");
        batch(
                        "INSERT INTO t VALUES (?, 0) ON CONFLICT (id) DO UPDATE SET n = t.n + 1",
                        50,
                        i -> new Object[] {0})
                .executeBatch();
        assertThat(rows("SELECT n FROM t WHERE id = 0")).containsExactly("50");
        assertThat(
                        batch(
                                        "INSERT INTO t VALUES (?, 0) ON CONFLICT DO NOTHING",
                                        51,
                                        i -> new Object[] {i})
                                .executeBatch())
                .startsWith(0)
                .endsWith(0, 1);
    }

    @Test
    void entriesMayMixTypes() throws SQLException {
        statement.execute("CREATE TABLE t (n numeric)");
        batch("INSERT INTO t VALUES (?)", 40, i -> new Object[] {i % 2 == 0 ? (Object) 1 : "0.5"})
                .executeBatch();
        assertThat(rows("SELECT sum(n) FROM t")).containsExactly("30.0");
    }

    @Test
    void batchOfTextsCountsEachAndFailsItsTransaction() throws SQLException {
        connection.setAutoCommit(false);
        statement.addBatch("CREATE TABLE t (id int)");
        statement.addBatch("INSERT INTO t VALUES (1), (2)");
        assertThat(statement.executeBatch()).containsExactly(0, 2);
        statement.addBatch("DELETE FROM t");
        statement.addBatch("DELETE FROM");
        assertThat(failure(statement).getMessage())
                .startsWith("batch entry 1 failed: syntax error");
        assertThat(state(() -> rows("SELECT 1"))).isEqualTo("25P02");
    }

    @ParameterizedTest
    @ValueSource(strings = {"SELECT 1 / (n - 1) FROM t", "COMMIT"})
    void aFailingQueryOrACommitFailsTheTransaction(String entry) throws SQLException {
        statement.execute("CREATE TABLE t (n int)");
        connection.setAutoCommit(false);
        statement.addBatch("INSERT INTO t VALUES (1)");
        statement.addBatch(entry);
        assertThat(failure(statement).getMessage()).startsWith("batch entry 1 failed");
        assertThat(state(connection::commit)).isEqualTo("25P02");
        assertThat(rows("SELECT * FROM t")).isEmpty();
    }

    @Test
    void eachEntryReturnsWhatItSaw() throws SQLException {
        statement.execute("CREATE TABLE t (n int)");
        PreparedStatement insert =
                batch(
                        "INSERT INTO t VALUES (?) RETURNING (SELECT count(*) FROM t), ? + 1",
                        20,
                        i -> new Object[] {i, i});
        insert.executeBatch();
        assertThat(rows(insert.getGeneratedKeys())).startsWith("0|1").endsWith("19|20");
    }
}
