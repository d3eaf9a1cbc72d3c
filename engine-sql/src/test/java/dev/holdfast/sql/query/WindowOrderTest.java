package dev.holdfast.sql.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.Sql;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Enough rows for radix passes, long runs of ties and several batches. */
@ExtendWith(LeakCheck.class)
class WindowOrderTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "wide DESC",
                "few NULLS FIRST, wide",
                "s DESC, few, f DESC NULLS LAST",
                "id % 90, wide % 100000"
            })
    void aWindowOrdersRowsAsASortDoes(String order) {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            sql.run(
                    "CREATE TABLE t AS SELECT g AS id, nullif(g % 4, 2) AS few, 'k' || g % 13 AS s, nullif(g * 31 % 501 - 250, 0) / 7::float8 AS f,"
                            + " (g * 7919 % 9001 - 4500) * 2000000000000003 AS wide FROM generate_series(1, 10000) g");
            assertThat(
                            sql.rows(
                                    "SELECT id FROM t ORDER BY row_number() OVER (ORDER BY "
                                            + order
                                            + ")"))
                    .isEqualTo(sql.rows("SELECT id FROM t ORDER BY " + order));
        }
    }
}
