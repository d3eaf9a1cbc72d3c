package dev.holdfast.sql.types;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Where a cost were quadratic or exponential, these would not finish. */
class ExpressionLimitsTest {
    private final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    private final Sql sql = Sql.on(database);

    @AfterEach
    void close() {
        sql.close();
        database.close();
    }

    @Test
    void longValuesAndInListsAreAccepted() {
        sql.run("CREATE TABLE t (id int, s text)");
        assertThat(
                        sql.run(
                                        "INSERT INTO t VALUES "
                                                + joined(
                                                        100_000,
                                                        ",",
                                                        i -> "(" + i + ",'s" + i + "')"))
                                .count())
                .isEqualTo(100_000);
        assertThat(
                        sql.row(
                                "SELECT count(*) FROM t WHERE id IN ("
                                        + joined(50_000, ",", i -> "" + 3 * i)
                                        + ")"))
                .isEqualTo("33334");
        assertThat(
                        sql.row(
                                "SELECT count(*) FROM t WHERE (s NOT IN (NULL,"
                                        + joined(50_000, ",", i -> "'s" + i + "'")
                                        + ")) IS NULL"))
                .isEqualTo("50000");
        assertThat(
                        sql.row(
                                "SELECT count(*) FROM t WHERE -id IN ("
                                        + joined(50_000, ",", i -> "-" + 3 * i + "::bigint")
                                        + ")"))
                .isEqualTo("33334");
        assertThat(
                        sql.row(
                                "SELECT count(*) FROM t WHERE (id, s) IN ("
                                        + joined(1000, ",", i -> "(" + i + ",'s" + (i | 1) + "')")
                                        + ")"))
                .isEqualTo("500");
    }

    @Test
    void aCheckMayHaveThousandsOfTerms() {
        sql.run("CREATE TABLE t (id int CHECK (" + joined(2000, " OR ", i -> "id = " + i) + "))");
        assertThat(sql.run("INSERT INTO t VALUES (0), (1999)").count()).isEqualTo(2);
        assertThat(sql.error("INSERT INTO t VALUES (2000)").state())
                .isEqualTo(SqlState.CHECK_VIOLATION);
    }

    @Test
    void nestedOperandsAreNotCopied() {
        assertThat(
                        sql.row(
                                "SELECT "
                                        + "(".repeat(60)
                                        + "true"
                                        + " BETWEEN false AND true)".repeat(60)))
                .isEqualTo("true");
        assertThat(
                        sql.row(
                                "SELECT "
                                        + "CASE ".repeat(60)
                                        + "1"
                                        + " WHEN 0 THEN 0 WHEN 1 THEN 1 END".repeat(60)))
                .isEqualTo("1");
    }

    @Test
    void betweenEvaluatesAVolatileOperandOnce() {
        assertThat(sql.row("CREATE SEQUENCE s; SELECT nextval('s') BETWEEN 1 AND 1, currval('s')"))
                .isEqualTo("true|1");
    }

    @Test
    void theTallestExpressionRuns() {
        assertThat(
                        sql.row(
                                "SELECT g"
                                        + " + 1".repeat(490)
                                        + " FROM generate_series(1, 1) g GROUP BY g"))
                .isEqualTo("491");
    }

    @Test
    void whatIsTooLargeIsRefusedWithClass54() {
        for (String expression :
                List.of(
                        "(".repeat(50_000) + "1",
                        "1" + " + 1".repeat(50_000),
                        "NOT ".repeat(50_000) + "true",
                        "1" + "::int".repeat(50_000),
                        "(".repeat(100) + "1" + (" + 1".repeat(300) + ")").repeat(100),
                        "repeat('[', 50000)::jsonb",
                        "'a' ~ repeat('(', 50000)",
                        "'a' ~ '((a{200}){200}){200}'",
                        "repeat('ab', 1000000000)")) {
            assertThat(sql.error("SELECT " + expression).state().code()).startsWith("54");
        }
    }

    /** A ~ stands for the next level. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "(~ BETWEEN 0 AND 9)::int",
                "(~ NOT BETWEEN SYMMETRIC 9.5 AND 2)::int",
                "(1 BETWEEN SYMMETRIC ~ AND 0)::int",
                "CASE ~ WHEN 0 THEN 0 WHEN 1.0 THEN 1 ELSE 2 END",
                "nullif(~, 5)",
                "(~ IN (1, v))::int",
                "(~ IS DISTINCT FROM 2)::int",
                "((~, v) < (2, 3))::int",
                "((1, v) >= (~, 0))::int",
                "((~, v) IN ((1, 1), (0, 2.5)))::int",
                "(~ = ANY (ARRAY[1, v]))::int",
                "((date '2020-01-01' + ~, interval '3 days') OVERLAPS (date '2020-01-03', date '2020-01-09'))::int"
            })
    void aRuleWithNestedOperandsIsStoredPrintedAndBoundAgain(String level) {
        String nested = "v";
        for (int depth = 0; depth < 25; depth++) {
            nested = level.replace("~", nested);
        }
        sql.run(
                "CREATE TABLE t (v int, CONSTRAINT c CHECK ("
                        + nested
                        + " = 1)); INSERT INTO t SELECT 1 FROM generate_series(1, 600)");
        sql.run("ALTER TABLE t ALTER v TYPE smallint");
        String printed =
                sql.row("SELECT pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = 'c'");
        assertThat(printed.length()).isLessThan(10_000);
        for (int v = -1; v < 12; v++) {
            String from = " FROM (VALUES (" + v + ")) t (v)";
            assertThat(sql.row("SELECT " + printed.substring("CHECK".length()) + from))
                    .isEqualTo(sql.row("SELECT " + nested + " = 1" + from));
        }
        assertThat(sql.row("SELECT " + nested + " FROM t GROUP BY v")).isEqualTo("1");
    }

    @Test
    void anArrayThatIsTheSameForEveryRowIsSearchedInConstantTime() {
        sql.run(
                "CREATE TABLE t AS SELECT g AS v FROM generate_series(1, 100000) g; INSERT INTO t VALUES (NULL)");
        String evens = "(SELECT array_agg(2 * v) FROM t WHERE v > 0)::int[]";
        Map.of(
                        "v = ANY (%s)",
                        "50000|1",
                        "v <> ALL (%s)",
                        "50000|1",
                        "v = ANY (%s || NULL::int)",
                        "50000|50001",
                        "v < ALL (%s)",
                        "1|1",
                        "v > ANY (%s || NULL::int)",
                        "99998|3",
                        "v = ALL (%s)",
                        "0|1",
                        "ARRAY[v] <@ %s",
                        "50000|0",
                        "ARRAY[v] && %s",
                        "50000|0",
                        "v = ANY ((%s)[1:0])",
                        "0|0")
                .forEach(
                        (test, counts) ->
                                assertThat(
                                                sql.row(
                                                        "SELECT count(*) FILTER (WHERE b), count(*) - count(b) FROM (SELECT "
                                                                + test.replace("%s", evens)
                                                                + " AS b FROM t) s"))
                                        .as(test)
                                        .isEqualTo(counts));
    }

    @Test
    void aNumberOfMillionsOfDigitsIsRefusedInAShortMessage() {
        for (String text : List.of("repeat('9', 3000000)", "('0x' || repeat('f', 3000000))")) {
            for (String type : List.of("int2", "int8", "numeric")) {
                SqlException error = sql.error("SELECT " + text + "::" + type);
                assertThat(error.state()).isEqualTo(SqlState.NUMERIC_VALUE_OUT_OF_RANGE);
                assertThat(error.getMessage().length()).isLessThan(400);
            }
        }
        assertThat(sql.error("SELECT repeat('9', 3000000)::jsonb").state())
                .isEqualTo(SqlState.NUMERIC_VALUE_OUT_OF_RANGE);
        assertThat(sql.error("SELECT repeat('x', 5000)::uuid").getMessage())
                .contains("type uuid", "more characters")
                .endsWith("x\"");
    }

    @Test
    void longNumbersThatFitKeepTheirValues() {
        assertThat(
                        sql.row(
                                "SELECT (repeat('0', 3000000) || '7')::int, ('-' || repeat('0', 3000000) || '1.50')::numeric, ('1' || repeat('0', 500) || 'e-499')::numeric = 10"))
                .isEqualTo("7|-1.50|true");
        assertThat(
                        sql.row(
                                "SELECT repeat('123456789', 500)::numeric::text = repeat('123456789', 500), trim_scale((repeat('7', 500) || '.25' || repeat('0', 1111))::numeric)::text = repeat('7', 500) || '.25'"))
                .isEqualTo("true|true");
        assertThat(
                        sql.row(
                                "SELECT sqrt(n * n) = n, count(DISTINCT 1e100000 * n) FROM (SELECT repeat('31', 2000)::numeric AS n) s GROUP BY n"))
                .isEqualTo("true|1");
    }

    /** Each would take minutes or hours. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "repeat('a', 3000000) LIKE '%' || repeat('a', 100000) || 'b%'",
                "position(repeat('a', 100000) || 'b' IN repeat('a', 3000000))",
                "replace(repeat('a', 3000000), repeat('a', 1000000) || 'b', '')",
                "ltrim(repeat('a', 3000000), repeat('b', 100000) || 'a')",
                "translate(repeat('a', 3000000), repeat('b', 1000000), '')",
                "repeat('a', 3000000) ~ '(a{1,100}){1,90}b'",
                "repeat('a', 3000000) ~ '(?=b)(a{1,100}){1,90}'",
                "('[' || repeat('0,', 100000) || '1]')::jsonb @> ('[' || repeat('1,', 100000) || '1]')::jsonb",
                "count(9.9 ^ (100000 + g)) FROM generate_series(1, 4000) g",
                "count(md5(repeat('a', 9000000 + g))) FROM generate_series(1, 4000) g"
            })
    void aTimeoutStopsWorkOnOneValue(String expression) {
        sql.run("SET statement_timeout = 50");
        assertThat(sql.error("SELECT " + expression).state()).isEqualTo(SqlState.QUERY_CANCELED);
    }

    @Test
    void aTimeoutStopsTheLexerAndTheBinder() {
        sql.run("CREATE TABLE t (v int); SET statement_timeout = 50");
        assertThat(sql.error("SELECT 1 " + "+".repeat(3_000_000) + " 1").state())
                .isEqualTo(SqlState.QUERY_CANCELED);
        assertThat(
                        sql.error("SELECT 1 FROM t ORDER BY " + joined(200_000, ",", i -> "v+" + i))
                                .state())
                .isEqualTo(SqlState.QUERY_CANCELED);
    }

    @Test
    void aValueWithTooManyPartsForTheHeapFailsAlone() {
        long parts = Runtime.getRuntime().maxMemory() / 140;
        String list = "repeat('1,', " + parts + ")";
        for (String expression :
                List.of(
                        "string_to_array(" + list + ", ',')",
                        "string_to_array(" + list + ", NULL)",
                        "('{' || " + list + " || '1}')::int[]",
                        "('[' || " + list + " || '1]')::jsonb")) {
            SqlException error = sql.error("SELECT " + expression);
            assertThat(error.state()).isEqualTo(SqlState.OUT_OF_MEMORY);
            assertThat(error.blamesValue()).as("refused by counting").isTrue();
        }
    }

    @Test
    void backReferencesEndAtTheStepLimit() {
        assertThat(
                        sql.error(
                                        "SELECT repeat('a', 300) || 'bc' ~ '^(a*)*(a*)(a*)\\1\\2\\3(b|c)\\4'")
                                .state())
                .isEqualTo(SqlState.STATEMENT_TOO_COMPLEX);
    }

    private static String joined(int count, String separator, IntFunction<String> item) {
        return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(separator));
    }
}
