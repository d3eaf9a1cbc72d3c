package dev.holdfast.sql.assertion;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Makes random changes to two databases. One has an assertion, and in the other its whole query
 * decides whether a change may stay.
 */
class AssertionPropertyTest {
    private static final int SEEDS = Boolean.getBoolean("holdfast.long") ? 40 : 2;
    private static final int STEPS = 60;
    private static final String SCHEMA =
            """
        CREATE TABLE a (id int PRIMARY KEY, k int, j bigint NOT NULL, v int);
        CREATE TABLE b (id int PRIMARY KEY, k bigint, j int NOT NULL, v int);
        CREATE TABLE c (id int PRIMARY KEY, k int REFERENCES a ON DELETE CASCADE ON UPDATE CASCADE, j numeric(4, 1) NOT NULL, v int);
        CREATE VIEW large AS SELECT k, v FROM b WHERE v > 1;
        INSERT INTO a SELECT n, n, n, 0 FROM generate_series(100, 200) n;
        INSERT INTO b SELECT n, n, n, 0 FROM generate_series(100, 200) n""";

    /**
     * Each is checked by key for changes of the table a, or else of b. {@code #} stands for a small
     * number.
     */
    private static final List<String> KEYED =
            List.of(
                    "SELECT 1 FROM a WHERE v > # + 2",
                    "SELECT 1 FROM (SELECT v, lag(v) OVER (PARTITION BY k ORDER BY id) AS earlier FROM a) s WHERE v + # < earlier",
                    "SELECT 1 FROM (SELECT sum(v) OVER (PARTITION BY k, j) + count(*) OVER (PARTITION BY j) AS n FROM a WHERE v < 4) s WHERE n > 3 + #",
                    "SELECT 1 FROM a WHERE NOT EXISTS (SELECT 1 FROM b WHERE b.k = a.k)",
                    "SELECT 1 FROM a WHERE k IS NOT NULL AND NOT EXISTS (SELECT 1 FROM b WHERE b.k = a.k AND b.v <= a.v + #)",
                    "SELECT 1 FROM a WHERE v > # AND NOT EXISTS (SELECT 1 FROM b WHERE b.j = a.j AND a.k = b.k)",
                    "SELECT 1 FROM a x WHERE v > # AND NOT EXISTS (SELECT 1 FROM a y WHERE y.id = x.k)",
                    "SELECT 1 FROM a JOIN b USING (k) WHERE a.v > b.v + #",
                    "SELECT 1 FROM a x, a y WHERE x.k = y.k AND x.id < y.id AND x.v > y.v + #",
                    "SELECT 1 FROM a LEFT JOIN b ON a.k = b.k WHERE b.id IS NULL AND a.v > #",
                    "SELECT 1 FROM b RIGHT JOIN a ON a.k = b.k AND b.v < 3 WHERE b.id IS NULL AND a.v > #",
                    "SELECT 1 FROM a FULL JOIN b ON a.k = b.k WHERE coalesce(a.v, 0) + coalesce(b.v, 0) > 3 + # OR a.id IS NULL AND b.v > 2",
                    "SELECT k FROM a GROUP BY k HAVING sum(v) > 3 + #",
                    "SELECT 1 FROM a GROUP BY k, j HAVING count(*) > 1",
                    "SELECT 1 FROM a GROUP BY k HAVING sum(v) > (SELECT coalesce(sum(v), #) FROM b WHERE b.k = a.k)",
                    "SELECT 1 FROM a LEFT JOIN b ON b.k = a.id GROUP BY a.id HAVING count(b.id) > a.v + 1",
                    "SELECT 1 FROM a WHERE v > # AND k IN (SELECT k FROM b WHERE v > 1)",
                    "SELECT 1 FROM a WHERE v > # AND j NOT IN (SELECT j FROM b)",
                    "SELECT k FROM a WHERE v > # EXCEPT SELECT j FROM b",
                    "SELECT 1 FROM (SELECT j, v FROM a UNION ALL SELECT k, -v FROM b) s GROUP BY j HAVING sum(v) > 2 + #",
                    "SELECT 1 FROM a JOIN large USING (k) WHERE a.v > # LIMIT 1",
                    "SELECT 1 FROM a JOIN c ON c.k = a.id WHERE c.v > a.v + #",
                    "SELECT 1 FROM a JOIN b ON a.k = b.k JOIN c ON c.v = b.v WHERE a.v > 1",
                    "SELECT 1 FROM a WHERE v > 1 AND NOT EXISTS (SELECT 1 FROM b WHERE b.k = a.k AND NOT EXISTS (SELECT 1 FROM c WHERE c.k = a.k))",
                    "SELECT 1 FROM a, LATERAL (SELECT count(*) AS n FROM b WHERE b.k = a.k) s WHERE n > v + 1",
                    "WITH t AS (SELECT k, sum(v) AS total FROM b GROUP BY k) SELECT 1 FROM t JOIN a USING (k) WHERE total > a.v + 2",
                    "SELECT 1 FROM (SELECT DISTINCT ON (k) v FROM a ORDER BY k, id) s WHERE v > # + 1",
                    "SELECT 1 FROM a WHERE v > (SELECT count(*) FROM c) + #");

    private static final List<String> OTHERS =
            List.of(
                    "SELECT 1 FROM a WHERE v > # AND k NOT IN (SELECT k FROM b)",
                    "SELECT 1 FROM a HAVING sum(v) > 6 + #",
                    "SELECT 1 FROM (SELECT sum(v) OVER (ORDER BY id) AS n FROM a) s WHERE n > 6 + #",
                    "SELECT 1 FROM (SELECT v FROM a ORDER BY id LIMIT 2) s WHERE v > # + 1",
                    "SELECT 1 FROM a WHERE v > 2 OFFSET 1",
                    "WITH RECURSIVE r (k, n) AS (SELECT k, 0 FROM a WHERE id < 100 UNION SELECT b.j, n + 1 FROM r JOIN b ON b.k = r.k WHERE n < 4) SELECT 1 FROM r WHERE n > #",
                    "SELECT 1 FROM a GROUP BY k % 2 HAVING sum(v) > 4 + #",
                    "SELECT 1 FROM a JOIN c ON c.j = a.j WHERE c.v > a.v + #",
                    "SELECT 1 FROM c GROUP BY j HAVING sum(v) > 2 + #",
                    "WITH t AS (SELECT k, v FROM a) SELECT 1 FROM t x JOIN t y ON x.k = y.v WHERE x.v > # + 1 AND y.k > 2",
                    "SELECT 1 FROM a WHERE v > # AND NOT EXISTS (SELECT 1 FROM b WHERE b.k = a.k OR b.j = a.j)");

    static Stream<String> queries() {
        return Stream.concat(KEYED.stream(), OTHERS.stream());
    }

    @ParameterizedTest
    @MethodSource("queries")
    void theIncrementalVerdictIsThatOfTheWholeQuery(String template) {
        Set<Boolean> verdicts = new HashSet<>();
        for (int seed = 0; seed < SEEDS || (verdicts.size() < 2 && seed < 50); seed++) {
            Random random = new Random(31L * seed + template.hashCode());
            String query = template.replace("#", String.valueOf(random.nextInt(3)));
            try (SqlDatabase guarded = SqlDatabase.inMemory(Sql.MEMORY);
                    SqlDatabase plain = SqlDatabase.inMemory(Sql.MEMORY)) {
                Sql actual = Sql.on(guarded);
                Sql expected = Sql.on(plain);
                actual.run(SCHEMA);
                expected.run(SCHEMA);
                String create =
                        "CREATE ASSERTION holds CHECK (NOT EXISTS (" + query + ")) DEFERRABLE";
                if (KEYED.contains(template)) {
                    assertThat(actual.rows("EXPLAIN " + create))
                            .anyMatch(line -> line.matches("  On [ab]: incremental.*"));
                }
                actual.run(create);
                for (int step = 0; step < STEPS; step++) {
                    verdicts.add(compare(query, changes(random), actual, expected));
                }
            }
        }
        assertThat(verdicts).as("some changes pass, and some do not").hasSize(2);
    }

    /**
     * Returns whether the assertion let the changes through. Several changes are checked together,
     * at the commit.
     */
    private static boolean compare(String query, List<String> changes, Sql actual, Sql expected) {
        String script = String.join("; ", changes);
        String failure = stateOf(expected, "BEGIN; " + script);
        boolean broken = failure.isEmpty() && !expected.rows(query).isEmpty();
        expected.run(broken ? "ROLLBACK" : "COMMIT");
        String state =
                stateOf(
                        actual,
                        changes.size() == 1
                                ? script
                                : "BEGIN; SET CONSTRAINTS holds DEFERRED; " + script + "; COMMIT");
        actual.run("ROLLBACK");
        assertThat(state).as("%s under %s", script, query).isEqualTo(broken ? "23514" : failure);
        return !broken;
    }

    private static String stateOf(Sql sql, String script) {
        try {
            sql.run(script);
            return "";
        } catch (SqlException e) {
            return e.state().code();
        }
    }

    private static List<String> changes(Random random) {
        List<String> changes = new ArrayList<>();
        for (int count = random.nextInt(3) == 0 ? 2 + random.nextInt(3) : 1; count > 0; count--) {
            String table = List.of("a", "a", "b", "b", "c").get(random.nextInt(5));
            String where =
                    " WHERE id < 100 AND "
                            + List.of("id", "k", "j", "v").get(random.nextInt(4))
                            + " = "
                            + random.nextInt(5);
            String row =
                    "("
                            + random.nextInt(9)
                            + ", "
                            + value(random)
                            + ", "
                            + random.nextInt(4)
                            + ", "
                            + value(random)
                            + ")";
            changes.add(
                    switch (random.nextInt(24)) {
                        case 0 -> "TRUNCATE c";
                        case 1, 2, 3 -> "DELETE FROM " + table + where;
                        case 4, 5, 6 -> "UPDATE " + table + " SET v = " + value(random) + where;
                        case 7, 8 -> "UPDATE " + table + " SET k = " + value(random) + where;
                        case 9 -> "UPDATE " + table + " SET id = id + 1, j = j + 1" + where;
                        default ->
                                "INSERT INTO "
                                        + table
                                        + " VALUES "
                                        + row
                                        + " ON CONFLICT (id) DO UPDATE SET v = excluded.v, j = excluded.j";
                    });
        }
        if (changes.size() > 2) {
            changes.add(1, "SAVEPOINT s");
            changes.add(3, "ROLLBACK TO s");
        }
        return changes;
    }

    private static String value(Random random) {
        return random.nextInt(7) == 0 ? "NULL" : String.valueOf(random.nextInt(5));
    }
}
