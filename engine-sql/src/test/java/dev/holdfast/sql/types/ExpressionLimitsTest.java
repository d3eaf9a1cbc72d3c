package dev.holdfast.sql.types;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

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

    @Test
    void aRegularExpressionIsRefusedWhereItMightMatchOtherwise() {
        for (String expression :
                List.of(
                        "'aa' ~ '(a)\\1'",
                        "'a' ~ '(?=a)'",
                        "'é' ~ '\\y'",
                        "substring('ab' from 'a*?b*')",
                        "regexp_match('abc', '(a|ab)(c|bc)')")) {
            assertThat(sql.error("SELECT " + expression).state())
                    .isEqualTo(SqlState.FEATURE_NOT_SUPPORTED);
        }
    }

    private static String joined(int count, String separator, IntFunction<String> item) {
        return IntStream.range(0, count).mapToObj(item).collect(Collectors.joining(separator));
    }
}
