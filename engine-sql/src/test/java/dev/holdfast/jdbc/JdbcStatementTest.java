package dev.holdfast.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JdbcStatementTest extends JdbcFixture {
    @Test
    void eachStatementOfATextHasAResult() throws SQLException {
        assertThat(
                        statement.execute(
                                "CREATE TABLE t (id int); INSERT INTO t VALUES (1), (2); SELECT * FROM t; DROP TABLE t"))
                .isFalse();
        assertThat(statement.getMoreResults()).isFalse();
        assertThat(statement.getUpdateCount()).isEqualTo(2);
        assertThat(statement.getMoreResults()).isTrue();
        assertThat(rows(statement.getResultSet())).containsExactly("1", "2");
        assertThat(statement.getMoreResults()).isFalse();
        assertThat(statement.getUpdateCount()).isZero();
        assertThat(statement.getMoreResults()).isFalse();
        assertThat(statement.getUpdateCount()).isEqualTo(-1);
    }

    @Test
    void keysComeFromAnyChange() throws SQLException {
        statement.execute("CREATE TABLE t (\"Id\" serial, note text)");
        assertThat(
                        statement.executeUpdate(
                                "INSERT INTO t (note) VALUES ('returning; x'), ('b'); -- done",
                                Statement.RETURN_GENERATED_KEYS))
                .isEqualTo(2);
        assertThat(rows(statement.getGeneratedKeys())).containsExactly("1|returning; x", "2|b");
        try (PreparedStatement update =
                connection.prepareStatement(
                        "UPDATE t SET note = ? WHERE note = 'b' -- why", new String[] {"Id"})) {
            update.setString(1, "c");
            assertThat(update.executeUpdate()).isEqualTo(1);
            assertThat(rows(update.getGeneratedKeys())).containsExactly("2");
        }
        assertThat(statement.execute("SELECT 1", Statement.RETURN_GENERATED_KEYS)).isTrue();
        assertThat(rows(statement.getGeneratedKeys())).isEmpty();
    }

    @Test
    void escapesAreTranslatedOutsideStrings() throws SQLException {
        assertThat(
                        rows(
                                "SELECT {d '2020-01-31'} + 1, {ts '2020-01-31 10:00:00'}, {fn ucase({fn concat('{d', 'b}')})}, 'a_' LIKE 'a!_' {escape '!'} /* {x */ {limit 1}"))
                .containsExactly("2020-02-01|2020-01-31 10:00:00|{DB}|t");
        try (PreparedStatement locate = connection.prepareStatement("SELECT {fn locate(?, ?)}")) {
            locate.setString(1, "c");
            locate.setString(2, "abc");
            assertThat(rows(locate.executeQuery())).containsExactly("3");
        }
        assertThat(state(() -> rows("SELECT {fn ucase('a'"))).isEqualTo("42601");
    }

    @Test
    void everyAdvertisedEscapeFunctionRuns() throws SQLException {
        DatabaseMetaData about = connection.getMetaData();
        Map<String, String> arguments =
                new HashMap<>(Map.of("char", "65", "space", "2", "replace", "'a', 'b', 'c'"));
        Map.of(
                        "mod power truncate",
                        "4, 2",
                        "concat locate ifnull",
                        "'a', 'b'",
                        "left right repeat substring",
                        "'a', 1",
                        "insert",
                        "'abc', 1, 1, 'x'",
                        "timestampadd",
                        "SQL_TSI_DAY, 1, now()",
                        "timestampdiff",
                        "SQL_TSI_DAY, now(), now()",
                        "database user curdate curtime now",
                        "")
                .forEach(
                        (names, list) ->
                                Stream.of(names.split(" ", -1))
                                        .forEach(name -> arguments.put(name, list)));
        for (Map.Entry<String, String> family :
                Map.of(
                                about.getNumericFunctions(),
                                "2.0",
                                about.getStringFunctions(),
                                "'a'",
                                about.getSystemFunctions(),
                                "",
                                about.getTimeDateFunctions(),
                                "now()")
                        .entrySet()) {
            for (String name : family.getKey().split(",", -1)) {
                assertThat(
                                rows(
                                        "SELECT {fn "
                                                + name
                                                + "("
                                                + arguments.getOrDefault(name, family.getValue())
                                                + ")} IS NULL"))
                        .as(name)
                        .containsExactly("f");
            }
        }
    }

    @Test
    void forwardResultKnowsItsPlaceAcrossBatches() throws SQLException {
        statement.setMaxRows(8192);
        ResultSet result = statement.executeQuery("SELECT * FROM generate_series(1, 100000)");
        assertThat(state(() -> result.getInt(1))).isEqualTo("24000");
        for (int row = 1; row <= 8192; row++) {
            result.next();
            assertThat(result.isLast()).isEqualTo(row == 8192);
            assertThat(result.getInt(1)).isEqualTo(row).isEqualTo(result.getRow());
        }
        assertThat(result.next()).isFalse();
        assertThat(result.isAfterLast()).isTrue();
        assertThat(state(result::previous)).isEqualTo("24000");
    }

    @Test
    void scrollableResultMovesAnywhere() throws SQLException {
        ResultSet result =
                connection
                        .createStatement(
                                ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_READ_ONLY)
                        .executeQuery("SELECT n FROM generate_series(1, 9000) n");
        assertThat(result.last() && result.relative(-8998)).isTrue();
        assertThat(result.getInt("N")).isEqualTo(2);
        assertThat(result.absolute(-9001)).isFalse();
        assertThat(result.isBeforeFirst()).isTrue();
    }

    @Test
    void preparedStatementFollowsItsTableAndItsArguments() throws SQLException {
        statement.execute("CREATE TABLE t (v int)");
        try (PreparedStatement insert = connection.prepareStatement("INSERT INTO t VALUES (?)")) {
            assertThat(state(insert::execute)).isEqualTo("22023");
            assertThat(state(() -> insert.setInt(2, 1))).isEqualTo("22023");
            insert.setInt(1, 1);
            insert.execute();
            statement.execute("DROP TABLE t; CREATE TABLE t (v numeric CHECK (v > 1))");
            assertThat(state(insert::execute)).isEqualTo("23514");
            insert.setString(1, "1.5");
            assertThat(insert.executeUpdate()).isEqualTo(1);
        }
    }

    @Test
    void preparedStatementIsDescribedWithoutRunning() throws SQLException {
        statement.execute("CREATE TABLE t (id bigint, day date)");
        for (String sql :
                List.of(
                        "SELECT id AS n FROM t WHERE day = ?",
                        "INSERT INTO t (day) VALUES (?) RETURNING id AS n",
                        "UPDATE t SET day = ? RETURNING id AS n",
                        "DELETE FROM t WHERE day < ? RETURNING id AS n")) {
            try (PreparedStatement prepared = connection.prepareStatement(sql)) {
                assertThat(prepared.getParameterMetaData().getParameterType(1))
                        .as(sql)
                        .isEqualTo(Types.DATE);
                assertThat(
                                prepared.getMetaData().getColumnLabel(1)
                                        + " "
                                        + prepared.getMetaData().getColumnTypeName(1))
                        .as(sql)
                        .isEqualTo("n int8");
            }
        }
        assertThat(rows("SELECT * FROM t")).isEmpty();
    }

    @Test
    void noticesAreWarnings() throws SQLException {
        statement.execute("DROP TABLE IF EXISTS missing");
        assertThat((Throwable) statement.getWarnings()).hasMessageContaining("missing");
    }

    @Test
    void closesOnCompletion() throws SQLException {
        statement.closeOnCompletion();
        statement.executeQuery("SELECT 1");
        ResultSet second = statement.executeQuery("SELECT 2");
        assertThat(statement.isClosed()).isFalse();
        second.close();
        assertThat(statement.isClosed()).isTrue();
    }

    @Test
    void aSettingAmongStatementsLeavesThemOneTransaction() throws SQLException {
        statement.execute("CREATE TABLE once (n int PRIMARY KEY)");
        assertThat(
                        state(
                                () ->
                                        statement.execute(
                                                "SET lock_timeout = 5; INSERT INTO once VALUES (1); INSERT INTO once VALUES (1)")))
                .isEqualTo("23505");
        assertThat(rows("SELECT * FROM once")).isEmpty();
    }

    @Test
    void aSlowReaderDoesNotUseUpTheStatementTimeout() throws Exception {
        rows("SELECT * FROM generate_series(1, 10000)");
        statement.execute("SET statement_timeout = 1000");
        try (ResultSet result = statement.executeQuery("SELECT * FROM generate_series(1, 10000)")) {
            Thread.sleep(1100);
            assertThat(rows(result)).hasSize(10000);
        }
    }

    @Test
    void anArrayOfTimestampsKeepsItsInstants() throws SQLException {
        statement.execute(
                "SET TIME ZONE 'Pacific/Chatham'; CREATE TABLE moments (at timestamptz[])");
        try (PreparedStatement insert =
                connection.prepareStatement("INSERT INTO moments VALUES (?)")) {
            insert.setObject(1, new Timestamp[] {Timestamp.from(Instant.EPOCH)});
            insert.execute();
        }
        assertThat(rows("SELECT count(*) FROM moments WHERE at[1] = '1970-01-01 00:00Z'"))
                .containsExactly("1");
    }
}
