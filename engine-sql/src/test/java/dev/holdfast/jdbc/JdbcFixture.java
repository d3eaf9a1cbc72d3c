package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A connection to a new database, which further connections to {@link #url} share. */
abstract class JdbcFixture {
    final String url = "jdbc:holdfast:mem:" + UUID.randomUUID();
    Connection connection;
    Statement statement;

    @BeforeEach
    void connect() throws SQLException {
        connection = DriverManager.getConnection(url);
        statement = connection.createStatement();
    }

    @AfterEach
    void disconnect() throws SQLException {
        connection.close();
    }

    List<String> rows(String sql) throws SQLException {
        return rows(connection, sql);
    }

    static List<String> rows(Connection connection, String sql) throws SQLException {
        try (Statement query = connection.createStatement()) {
            return rows(query.executeQuery(sql));
        }
    }

    /** The named columns, or all of them, joined by {@code |}. */
    static List<String> rows(ResultSet result, String... labels) throws SQLException {
        List<String> rows = new ArrayList<>();
        while (result.next()) {
            List<String> cells = new ArrayList<>();
            for (int i = 0;
                    i < (labels.length > 0 ? labels.length : result.getMetaData().getColumnCount());
                    i++) {
                cells.add(
                        labels.length > 0 ? result.getString(labels[i]) : result.getString(i + 1));
            }
            rows.add(String.join("|", cells));
        }
        return rows;
    }

    static String state(ThrowingCallable failing) {
        return catchThrowableOfType(SQLException.class, failing).getSQLState();
    }
}
