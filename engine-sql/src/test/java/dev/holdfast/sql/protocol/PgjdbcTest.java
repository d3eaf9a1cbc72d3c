package dev.holdfast.sql.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.testing.LeakCheck;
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
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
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
