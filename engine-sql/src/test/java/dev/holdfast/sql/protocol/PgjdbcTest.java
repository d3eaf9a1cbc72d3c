package dev.holdfast.sql.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.HoldfastException;
import dev.holdfast.testing.LeakCheck;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.copy.CopyManager;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** What an application sees through PostgreSQL's JDBC driver. */
@ExtendWith(LeakCheck.class)
class PgjdbcTest {
    private Database database;
    private String url;
    private Connection connection;

    @BeforeEach
    void connect() throws SQLException {
        database = Holdfast.inMemory();
        url = database.listen();
        connection = DriverManager.getConnection(url);
        run("CREATE TABLE t (id int PRIMARY KEY, name varchar(5) NOT NULL)");
    }

    @AfterEach
    void close() throws SQLException {
        connection.close();
        database.close();
    }

    @Test
    void preparedStatementsWriteAndRead() throws SQLException {
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO t VALUES (?, ?)");
                PreparedStatement select =
                        connection.prepareStatement("SELECT name, id FROM t WHERE id = ?")) {
            // The driver changes to named statements and binary values at the fifth run.
            for (int id = 0; id < 8; id++) {
                insert.setInt(1, id);
                insert.setString(2, "é" + id);
                assertThat(insert.executeUpdate()).isEqualTo(1);
                select.setLong(1, id);
                assertThat(rows(select.executeQuery())).containsExactly("é" + id + "|" + id);
            }
        }
    }

    @Test
    void aClientFetchesFromTheCursorThatAFunctionOpened() throws SQLException {
        run("INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, 'c'), (4, 'd')");
        run(
                "CREATE FUNCTION later(c refcursor) RETURNS refcursor LANGUAGE plpgsql AS 'BEGIN OPEN c FOR SELECT * FROM t ORDER BY id; MOVE c; RETURN c; END'");
        connection.setAutoCommit(false);
        try (Statement statement = connection.createStatement()) {
            assertThat(rows(statement.executeQuery("SELECT later('one'), later('two')")))
                    .containsExactly("one|two");
            assertThat(rows(statement.executeQuery("FETCH 2 FROM one")))
                    .containsExactly("2|b", "3|c");
            assertThat(rows(statement.executeQuery("FETCH ALL IN one"))).containsExactly("4|d");
            connection.commit();
            assertThatThrownBy(() -> statement.executeQuery("FETCH two"))
                    .isInstanceOfSatisfying(
                            SQLException.class,
                            error -> assertThat(error.getSQLState()).isEqualTo("34000"));
        }
    }

    @Test
    void anErrorOfARoutineArrivesWholeWithItsPlace() {
        assertThatThrownBy(
                        () ->
                                run(
                                        "DO $$ BEGIN\n RAISE '%', repeat('m', 3000) USING DETAIL = repeat('d', 3000); END $$"))
                .isInstanceOfSatisfying(
                        PSQLException.class,
                        error -> {
                            ServerErrorMessage sent = error.getServerErrorMessage();
                            assertThat(sent.getMessage()).isEqualTo("m".repeat(3000));
                            assertThat(sent.getDetail()).isEqualTo("d".repeat(3000));
                            assertThat(sent.getWhere())
                                    .isEqualTo(
                                            "PL/pgSQL function inline_code_block line 2 at RAISE");
                        });
    }

    @Test
    void theNullOfAClobGoesIntoText() throws SQLException {
        run("ALTER TABLE t ADD note text DEFAULT ''");
        try (PreparedStatement insert =
                connection.prepareStatement("INSERT INTO t VALUES (1, 'a', ?) RETURNING note")) {
            insert.setNull(1, Types.CLOB);
            assertThat(rows(insert.executeQuery())).containsExactly("null");
        }
    }

    @Test
    void anErrorNamesItsConstraintOrColumn() throws SQLException {
        run("INSERT INTO t VALUES (1, 'a')");
        ServerErrorMessage duplicate = failure("INSERT INTO t VALUES (1, 'b')");
        assertThat(
                        List.of(
                                duplicate.getSQLState(),
                                duplicate.getSchema(),
                                duplicate.getTable(),
                                duplicate.getConstraint()))
                .containsExactly("23505", "public", "t", "t_pkey");
        assertThat(failure("INSERT INTO t VALUES (2, NULL)").getColumn()).isEqualTo("name");
    }

    @Test
    void aBatchThatFailsLeavesNothing() throws SQLException {
        try (PreparedStatement insert =
                connection.prepareStatement("INSERT INTO t VALUES (?, 'a')")) {
            for (int id : new int[] {1, 2, 1, 3}) {
                insert.setInt(1, id);
                insert.addBatch();
            }
            assertThat(
                            catchThrowableOfType(BatchUpdateException.class, insert::executeBatch)
                                    .getSQLState())
                    .isEqualTo("23505");
        }
        assertThat(rows("SELECT count(*) FROM t")).containsExactly("0");
    }

    @Test
    void aStringIsNotTakenForANumber() throws SQLException {
        try (PreparedStatement select =
                connection.prepareStatement("SELECT * FROM t WHERE id = ?")) {
            select.setString(1, "1");
            assertThat(catchThrowableOfType(SQLException.class, select::executeQuery).getSQLState())
                    .isEqualTo("42883");
        }
    }

    @Test
    void anErrorsPositionCountsCharacters() {
        assertThat(failure("SELECT '\uD83D\uDE00' FROM FROM").getPosition()).isEqualTo(17);
    }

    @Test
    void theDriverPreparesAgainWhenAResultHasChanged() throws SQLException {
        run("INSERT INTO t VALUES (1, 'a')");
        try (PreparedStatement select = connection.prepareStatement("SELECT * FROM t")) {
            for (int i = 0; i < 7; i++) {
                assertThat(rows(select.executeQuery())).containsExactly("1|a");
            }
            run("ALTER TABLE t ADD COLUMN more int DEFAULT 2");
            assertThat(rows(select.executeQuery())).containsExactly("1|a|2");
        }
    }

    @Test
    void aResultWithoutEndIsReadInParts() throws SQLException {
        connection.setAutoCommit(false);
        try (Statement statement = connection.createStatement()) {
            statement.setFetchSize(3000);
            ResultSet numbers =
                    statement.executeQuery("SELECT * FROM generate_series(1, 1000000000000000)");
            for (long expected = 1; expected <= 10_000; expected++) {
                assertThat(numbers.next() ? numbers.getLong(1) : 0).isEqualTo(expected);
            }
        }
    }

    @Test
    void aCallGivesItsOutputs() throws SQLException {
        run(
                "CREATE FUNCTION twice (n int) RETURNS int RETURN 2 * n; CREATE PROCEDURE halve (n int, OUT half int) LANGUAGE sql AS 'SELECT n / 2'");
        try (CallableStatement function = connection.prepareCall("{? = call twice(?)}");
                CallableStatement procedure = connection.prepareCall("CALL halve(?, ?)")) {
            function.registerOutParameter(1, Types.INTEGER);
            function.setInt(2, 4);
            function.execute();
            procedure.setInt(1, 4);
            procedure.registerOutParameter(2, Types.INTEGER);
            procedure.execute();
            assertThat(List.of(function.getInt(1), procedure.getInt(2))).containsExactly(8, 2);
        }
    }

    @Test
    void copyManagerMovesManyRowsInEachFormat() throws SQLException, IOException {
        run(
                "INSERT INTO t SELECT n, E'é\\n\"' || n % 100 FROM generate_series(1, 20000) n; CREATE TABLE copied (LIKE t INCLUDING ALL)");
        CopyManager copies = connection.unwrap(PGConnection.class).getCopyAPI();
        for (String format : List.of("text", "csv", "binary", "parquet", "arrow")) {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            assertThat(copies.copyOut("COPY t TO STDOUT (FORMAT " + format + ")", bytes))
                    .isEqualTo(20_000);
            run("TRUNCATE copied");
            assertThat(
                            copies.copyIn(
                                    "COPY copied FROM STDIN (FORMAT " + format + ")",
                                    new ByteArrayInputStream(bytes.toByteArray())))
                    .isEqualTo(20_000);
            assertThat(rows("SELECT count(*) FROM t NATURAL JOIN copied"))
                    .as(format)
                    .containsExactly("20000");
        }
    }

    @Test
    void aLongCopyThatFailsOrIsCalledOffLeavesNothing() throws SQLException {
        byte[] good =
                IntStream.range(0, 50_000)
                        .mapToObj(id -> id + ",a\n")
                        .collect(Collectors.joining())
                        .getBytes(StandardCharsets.UTF_8);
        CopyManager copies = connection.unwrap(PGConnection.class).getCopyAPI();
        CopyIn twice = copies.copyIn("COPY t FROM STDIN (FORMAT csv)");
        SQLException duplicate =
                catchThrowableOfType(
                        SQLException.class,
                        () -> {
                            for (int i = 0; i < 4; i++) {
                                twice.writeToCopy(good, 0, good.length);
                            }
                            twice.endCopy();
                        });
        assertThat(duplicate.getMessage()).contains("t_pkey", "line 50001");
        CopyIn calledOff = copies.copyIn("COPY t FROM STDIN (FORMAT csv)");
        calledOff.writeToCopy(good, 0, good.length);
        calledOff.cancelCopy();
        assertThat(rows("SELECT count(*) FROM t")).containsExactly("0");
    }

    @Test
    void aSessionIsExactAndNamesNoFile(@TempDir Path folder) throws SQLException {
        run("SET postgres_exact = off; RESET postgres_exact");
        assertThat(rows("SHOW postgres_exact")).containsExactly("on");
        Path file = folder.resolve("t.csv");
        assertThat(failure("COPY t TO '" + file + "'").getSQLState()).isEqualTo("42501");
        assertThat(failure("DO $$ BEGIN COPY t FROM '" + file + "'; END $$").getSQLState())
                .isEqualTo("42501");
        assertThat(file).doesNotExist();
    }

    @Test
    void theListenerLastsAsLongAsItsDatabase() {
        assertThat(database.listen())
                .isEqualTo(url)
                .matches(
                        "jdbc:postgresql://127\\.0\\.0\\.1:\\d+/holdfast\\?user=holdfast&password=.+");
        database.close();
        assertThat(failure("SELECT 1").getSQLState()).isEqualTo("57P01");
        assertThat(catchThrowableOfType(HoldfastException.class, database::listen))
                .hasMessageContaining("closed");
    }

    @Test
    void aDatabaseOnDiskHasNoOthersBesideIt(@TempDir Path folder) throws SQLException {
        try (Database stored = Holdfast.open(folder);
                Connection other = DriverManager.getConnection(stored.listen());
                Statement statement = other.createStatement()) {
            assertThat(
                            catchThrowableOfType(
                                            SQLException.class,
                                            () -> statement.execute("CREATE DATABASE more"))
                                    .getSQLState())
                    .isEqualTo("0A000");
        }
    }

    private List<String> rows(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return rows(statement.executeQuery(sql));
        }
    }

    private ServerErrorMessage failure(String sql) {
        return catchThrowableOfType(PSQLException.class, () -> run(sql)).getServerErrorMessage();
    }

    private void run(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    private static List<String> rows(ResultSet result) throws SQLException {
        List<String> rows = new ArrayList<>();
        while (result.next()) {
            StringJoiner row = new StringJoiner("|");
            for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                row.add(result.getString(i));
            }
            rows.add(row.toString());
        }
        return rows;
    }
}
