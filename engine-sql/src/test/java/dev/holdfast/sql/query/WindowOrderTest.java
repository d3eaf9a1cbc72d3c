package dev.holdfast.sql.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.Sql;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Enough rows for several buckets, threads and batches, and for long runs of ties. */
@ExtendWith(LeakCheck.class)
class WindowOrderTest {
    private static final String TABLE =
"""
CREATE TABLE t AS SELECT g AS id, nullif(g % 4, 2) AS few, 'k' || g % 13 AS s,
    nullif(g * 31 % 501 - 250, 0) / 7::float8 AS f,
    (g * 7919 % 9001 - 4500) * 2000000000000003 AS wide,
    (g % 3 - 1) * 9000000000000000000 AS ends,
    CASE g WHEN 5 THEN 9000000000000000000 ELSE g * 7919 % 1000 END AS skewed
FROM generate_series(1, 34000) g""";

    @ParameterizedTest
    @ValueSource(
            strings = {
                "wide DESC",
                "few NULLS FIRST, wide",
                "s DESC, few, f DESC NULLS LAST",
                "id % 90, wide % 100000",
                "skewed",
                "ends, f, skewed DESC, wide",
                "id"
            })
    void aWindowOrdersRowsAsASortDoes(String order) {
        assertSameRows(
                "SELECT id FROM t ORDER BY row_number() OVER (ORDER BY " + order + ")",
                "SELECT id FROM t ORDER BY " + order);
    }

    /**
     * The keys of PARTITION BY end in the bits that choose a bucket, and in each of three words.
     */
    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"few; id % 500", "id % 700; few", "ends, s; f", "ends, few, skewed; f"})
    void partitionsAndPeersAreTheGroupsOfTheirKeys(String partition, String order) {
        assertSameRows(
"""
SELECT min(id), count(*), max(peers) FROM (
    SELECT first_value(id) OVER w AS leader, id, dense_rank() OVER w AS peers
    FROM t WINDOW w AS (PARTITION BY %s ORDER BY %s)) ranked
GROUP BY leader ORDER BY 1"""
                        .formatted(partition, order),
"""
SELECT min(id), sum(n)::bigint, count(*) FROM (
    SELECT min(id) AS id, count(*) AS n, ROW(%1$s)::text AS part FROM t GROUP BY %1$s, %2$s) peers
GROUP BY part ORDER BY 1"""
                        .formatted(partition, order));
    }

    private static void assertSameRows(String query, String expected) {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            sql.run(TABLE);
            assertThat(sql.rows(query)).isEqualTo(sql.rows(expected));
        }
    }
}
