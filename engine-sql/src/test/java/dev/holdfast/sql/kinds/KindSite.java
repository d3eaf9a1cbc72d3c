package dev.holdfast.sql.kinds;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.Database;
import dev.holdfast.Session;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** One JDBC connection to a database with the table of a {@link RuleKind}. */
record KindSite(RuleKind kind, Connection connection) implements AutoCloseable {
    static KindSite open(RuleKind kind, String place) throws SQLException {
        Connection connection = DriverManager.getConnection("jdbc:holdfast:" + place);
        connection
                .unwrap(Database.class)
                .registerTrigger(
                        "positive",
                        (session, oldRows, newRows) -> {
                            Map<Integer, String> refused = new HashMap<>();
                            for (int row = 0; row < newRows.getRowCount(); row++) {
                                if ((Integer) newRows.getVector("v").getObject(row) < 0) {
                                    refused.put(row, "it is negative");
                                }
                            }
                            return refused;
                        });
        return new KindSite(kind, connection);
    }

    /** A table with the rule, and the good rows 1 and 2. */
    static KindSite create(RuleKind kind, String place) throws SQLException {
        KindSite site = open(kind, place);
        site.run(kind.schema() + "; " + kind.statement + "; " + site.insertGood(1, 2));
        return site;
    }

    Session session() throws SQLException {
        return connection.unwrap(Session.class);
    }

    String insertGood(int first, int last) {
        return insertGood(first, last, kind.assignableType());
    }

    String insertGood(int first, int last, String type) {
        return "INSERT INTO t (id, v) SELECT id, v::"
                + type
                + " FROM ("
                + kind.goodRows(first, last)
                + ") good";
    }

    String insertBad(int id) {
        return "INSERT INTO t (id, v) VALUES (" + id + ", '" + kind.bad + "')";
    }

    String good(int id) throws SQLException {
        return column("SELECT v FROM (" + kind.goodRows(id, id) + ") good").get(0);
    }

    void run(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    void refuses(String sql) {
        refuses(() -> run(sql));
    }

    SQLException refuses(ThrowingCallable write) {
        SQLException error = catchThrowableOfType(SQLException.class, write);
        assertThat((Throwable) error).as("the refusal").isNotNull();
        assertThat(error.getSQLState()).as(error.getMessage()).isEqualTo(kind.state);
        return error;
    }

    /** The rows of a query, with their cells joined by {@code |}. */
    List<String> column(String query) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            while (result.next()) {
                StringJoiner cells = new StringJoiner("|");
                for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                    cells.add(result.getString(i));
                }
                rows.add(cells.toString());
            }
        }
        return rows;
    }

    String ids() throws SQLException {
        return String.join(" ", column("SELECT id FROM t ORDER BY id"));
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
