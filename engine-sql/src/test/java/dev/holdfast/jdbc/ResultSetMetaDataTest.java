package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ResultSetMetaDataTest extends JdbcFixture {
    @BeforeEach
    void createTables() throws SQLException {
        statement.execute(
                """
                CREATE SCHEMA s;
                CREATE TABLE s.parent (gone int, id serial PRIMARY KEY, name varchar(9));
                ALTER TABLE s.parent DROP gone;
                CREATE TABLE child (id int GENERATED ALWAYS AS IDENTITY, up int NOT NULL, note text DEFAULT 'nextval(');
                CREATE VIEW v AS SELECT up, id FROM child""");
    }

    @Test
    void columnsAreFollowedToTheirTables() throws SQLException {
        assertOrigins(
                "SELECT *, id + 1 FROM s.parent WHERE name > ''",
                "s.parent required auto",
                "s.parent nullable",
                ". unknown");
        assertOrigins(
                "SELECT DISTINCT note, id AS n FROM child ORDER BY 2 LIMIT 1",
                "public.child nullable",
                "public.child required auto");
        assertOrigins(
                "SELECT count(*), name, id FROM s.parent GROUP BY name, id HAVING count(*) > 1",
                ". unknown",
                "s.parent nullable",
                "s.parent required auto");
        assertOrigins(
                "WITH w AS (SELECT * FROM v) SELECT b.up FROM w a, w b", "public.child required");
        assertOrigins(
                "SELECT up FROM child WHERE up IN (SELECT id FROM s.parent) FOR UPDATE",
                "public.child required");
        assertOrigins("SELECT up FROM child UNION SELECT NULL", ". unknown");
    }

    @Test
    void anOuterJoinMakesItsOtherSideNullable() throws SQLException {
        String join = "SELECT p.id, up FROM s.parent p %s JOIN v ON up = p.id";
        assertOrigins(join.formatted(""), "s.parent required auto", "public.child required");
        assertOrigins(join.formatted("LEFT"), "s.parent required auto", "public.child nullable");
        assertOrigins(join.formatted("RIGHT"), "s.parent nullable auto", "public.child required");
        assertOrigins(join.formatted("FULL"), "s.parent nullable auto", "public.child nullable");
    }

    @Test
    void returnedRowsAndGeneratedKeysKnowTheirTable() throws SQLException {
        assertOrigins(
                "UPDATE child SET up = 1 RETURNING up, -up", "public.child required", ". unknown");
        statement.execute("INSERT INTO s.parent DEFAULT VALUES", Statement.RETURN_GENERATED_KEYS);
        assertThat(origins(statement.getGeneratedKeys().getMetaData()))
                .containsExactly("s.parent required auto", "s.parent nullable");
    }

    @Test
    void compositeValuesTravelAsText() throws SQLException {
        statement.execute("CREATE TYPE pair AS (n int, s text)");
        try (PreparedStatement query =
                connection.prepareStatement("SELECT ROW(?, ?)::pair, (?::pair).s, ROW(1)")) {
            query.setInt(1, 7);
            query.setString(2, "a b");
            query.setString(3, "(1,x)");
            ResultSet row = query.executeQuery();
            row.next();
            assertThat(List.of(row.getObject(1), row.getObject(2), row.getObject(3)))
                    .containsExactly("(7,\"a b\")", "x", "(1)");
            assertThat(row.getMetaData().getColumnType(1)).isEqualTo(java.sql.Types.STRUCT);
            assertThat(row.getMetaData().getColumnTypeName(1)).isEqualTo("pair");
            assertThat(row.getMetaData().getColumnTypeName(3)).isEqualTo("record");
        }
    }

    private void assertOrigins(String sql, String... expected) throws SQLException {
        try (PreparedStatement query = connection.prepareStatement(sql)) {
            assertThat(origins(query.getMetaData())).as(sql).containsExactly(expected);
            assertThat(origins(query.executeQuery().getMetaData()))
                    .as(sql)
                    .containsExactly(expected);
        }
    }

    private static List<String> origins(ResultSetMetaData columns) throws SQLException {
        List<String> origins = new ArrayList<>();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
            origins.add(
                    columns.getSchemaName(i)
                            + "."
                            + columns.getTableName(i)
                            + " "
                            + List.of("required", "nullable", "unknown").get(columns.isNullable(i))
                            + (columns.isAutoIncrement(i) ? " auto" : ""));
        }
        return origins;
    }
}
