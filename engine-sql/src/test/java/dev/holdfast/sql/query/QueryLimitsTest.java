package dev.holdfast.sql.query;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.Sql;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@ExtendWith(LeakCheck.class)
class QueryLimitsTest {
    private static final String ENDLESS = "generate_series(1, 1000000000000)";

    private final SqlDatabase database = SqlDatabase.inMemory(24L << 20);
    private final Sql sql = Sql.on(database);

    @AfterEach
    void close() {
        database.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT g FROM @ g ORDER BY -g",
                "SELECT count(DISTINCT g) FROM @ g",
                "SELECT g, count(*) FROM @ g GROUP BY g",
                "SELECT count(*) FROM @ l JOIN @ r ON l = r",
                "SELECT string_agg('text', ',') FROM @ g",
                "WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n FROM r, (VALUES (1), (2)) v) SELECT count(*) FROM r",
                "WITH RECURSIVE r (n) AS (SELECT generate_series(1, 4000) UNION SELECT n + 4000 FROM r) SELECT count(*) FROM r",
                "SELECT 0 NOT IN (SELECT g FROM @ g)"
            })
    void anOperatorThatOutgrowsTheBudgetFailsAndFreesItsMemory(String query) {
        assertThat(sql.error(query.replace("@", ENDLESS)).state())
                .isEqualTo(SqlState.OUT_OF_MEMORY);
        assertThat(sql.row("SELECT count(DISTINCT g) FROM generate_series(1, 100000) g"))
                .isEqualTo("100000");
    }

    @Test
    void topRowsAndExtremesNeedNoRoomForTheRest() {
        assertThat(
                        sql.rows(
                                "SELECT g FROM generate_series(1, 1000000) g ORDER BY g % 1000, g DESC LIMIT 2"))
                .containsExactly("1000000", "999000");
        assertThat(
                        sql.row(
                                "SELECT length(max(g || repeat('x', 100))) FROM generate_series(100001, 400000) g"))
                .isEqualTo("106");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT DISTINCT g FROM @ g LIMIT 3",
                "SELECT g FROM @ g WHERE g NOT IN (SELECT 0) LIMIT 3",
                "SELECT g FROM @ g LEFT JOIN (SELECT 1 AS k) t ON k = g LIMIT 3",
                "SELECT g FROM @ g UNION ALL SELECT 1 LIMIT 3",
                "WITH w AS MATERIALIZED (SELECT g FROM @ g) TABLE w LIMIT 3",
                "SELECT @ LIMIT 3"
            })
    void rowsStreamBeforeTheirInputEnds(String query) {
        assertThat(sql.rows(query.replace("@", ENDLESS))).containsExactly("1", "2", "3");
    }

    @Test
    void aLongJoinStopsWhenItIsCancelled() {
        Result result =
                sql.session()
                        .execute(
                                sql.session()
                                        .prepare(
                                                "SELECT a FROM generate_series(1, 4096) a, generate_series(1, 4096) b",
                                                false)
                                        .get(0),
                                List.of());
        Cursor rows = Objects.requireNonNull(result.rows());
        sql.session().fetch(rows);
        sql.session().cancel();
        assertThat(
                        catchThrowableOfType(SqlException.class, () -> sql.session().fetch(rows))
                                .state())
                .isEqualTo(SqlState.QUERY_CANCELED);
    }

    @Test
    void longFlatQueriesRun() {
        sql.run(
                "CREATE TABLE t (id int PRIMARY KEY); INSERT INTO t SELECT generate_series(1, 20000)");
        assertThat(
                        sql.row(
                                "SELECT count(*) FROM t WHERE id IN ("
                                        + repeat(50_000, ",", i -> "" + 2 * i)
                                        + ")"))
                .isEqualTo("10000");
        assertThat(
                        sql.row(
                                "SELECT count(*) FROM ("
                                        + repeat(2000, " UNION ALL ", i -> "SELECT " + i)
                                        + ") u"))
                .isEqualTo("2000");
        assertThat(
                        sql.row(
                                "SELECT count(*) FROM t r"
                                        + repeat(
                                                100,
                                                "",
                                                i -> " JOIN t t" + i + " ON t" + i + ".id = r.id")
                                        + " WHERE r.id = 5"))
                .isEqualTo("1");
        assertThat(
                        sql.row(
                                "SELECT count(*) FROM t r WHERE id = 5 AND "
                                        + repeat(
                                                500,
                                                " AND ",
                                                i ->
                                                        "EXISTS (SELECT FROM t WHERE id = r.id + "
                                                                + i
                                                                + ")")))
                .isEqualTo("1");
        assertThat(
                        sql.row(
                                "WITH w0 AS (SELECT 1 AS k), "
                                        + repeat(
                                                60,
                                                ",",
                                                i ->
                                                        "w"
                                                                + (i + 1)
                                                                + " AS (SELECT l.k FROM w"
                                                                + i
                                                                + " l, w"
                                                                + i
                                                                + " r)")
                                        + " TABLE w60"))
                .isEqualTo("1");
    }

    /** Each size either runs or is refused, whichever side of the limit it is on. */
    @ParameterizedTest
    @ValueSource(ints = {10, 60, 130, 390, 3000})
    void deepQueriesRunOrAreRefusedButNeverOverflowTheStack(int depth) {
        for (String query :
                List.of(
                        "SELECT * FROM (".repeat(depth) + "SELECT 1" + ") t".repeat(depth),
                        "SELECT (".repeat(depth) + "SELECT 1" + ")".repeat(depth),
                        "SELECT 1 WHERE 1 IN (".repeat(depth) + "SELECT 1" + ")".repeat(depth),
                        "(".repeat(depth) + "SELECT 1" + ")".repeat(depth),
                        "WITH w AS (".repeat(depth) + "SELECT 1" + ") TABLE w".repeat(depth),
                        "SELECT 1 FROM " + repeat(depth, ",", i -> "(SELECT 1) t" + i),
                        "SELECT 1 FROM (SELECT 1) t"
                                + repeat(
                                        depth, "", i -> " LEFT JOIN (SELECT 1) t" + i + " ON true"),
                        "SELECT 1" + " EXCEPT SELECT 2".repeat(depth),
                        "SELECT 1" + " UNION SELECT 1 EXCEPT SELECT 2".repeat(depth),
                        "WITH w0 AS (SELECT 1 AS k), "
                                + repeat(
                                        depth,
                                        ",",
                                        i ->
                                                "w"
                                                        + (i + 1)
                                                        + " AS (SELECT (SELECT DISTINCT max(k) FROM w"
                                                        + i
                                                        + " ORDER BY 1 LIMIT 1)"
                                                        + " * 1".repeat(100)
                                                        + " AS k)")
                                + " TABLE w"
                                + depth)) {
            try {
                assertThat(sql.row(query)).isEqualTo("1");
            } catch (SqlException refused) {
                assertThat(refused.state()).isEqualTo(SqlState.STATEMENT_TOO_COMPLEX);
                assertThat(depth).isGreaterThan(10);
            }
        }
    }

    @Test
    void viewsThatDoubleAtEachLevelAreRefused() {
        sql.run("CREATE VIEW v0 AS SELECT 1 AS k");
        String doubling =
                repeat(
                        20,
                        ";",
                        i ->
                                "CREATE VIEW v"
                                        + (i + 1)
                                        + " AS TABLE v"
                                        + i
                                        + " UNION ALL TABLE v"
                                        + i);
        assertThat(sql.error(doubling).state()).isEqualTo(SqlState.STATEMENT_TOO_COMPLEX);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "SELECT * FROM t TABLESAMPLE SYSTEM (1)",
                "CREATE VIEW v AS SELECT 1 WITH CHECK OPTION"
            })
    void whatIsOutOfScopeSaysSo(String query) {
        assertThat(sql.error(query).state()).isEqualTo(SqlState.FEATURE_NOT_SUPPORTED);
    }

    private static String repeat(int count, String separator, IntFunction<String> part) {
        return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining(separator));
    }
}
