package dev.holdfast.sql.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.Sql;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * ORDER BY with LIMIT, min and max must give what they give when a computed key keeps the zone maps
 * out of it.
 */
@ExtendWith(LeakCheck.class)
class LeadingRowsTest {
    private static final int ROWS = 50_000;

    private final Random random = new Random(1);

    @Test
    void blockOrderChangesNoResultUnderAnySnapshot() {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql writer = Sql.on(database);
                Sql old = Sql.on(database);
                Sql reader = Sql.on(database)) {
            writer.run(
                    "CREATE TABLE t (id int, up bigint, down int, ties smallint, mixed numeric(9,2))");
            writer.run(
                    "INSERT INTO t SELECT g, nullif(g, 7), -g, g / 20000, g * 7919 % 1000 FROM generate_series(1, "
                            + ROWS
                            + ") g");
            writer.run("ALTER TABLE t ADD added int DEFAULT 5");
            old.run("BEGIN ISOLATION LEVEL REPEATABLE READ");
            old.run("SELECT count(*) FROM t");
            for (String change :
                    List.of(
                            "UPDATE t SET up = 8 WHERE id = 7",
                            "DELETE FROM t WHERE id > 49000 OR id < 4",
                            "UPDATE t SET down = NULL, up = 9223372036854775807, added = 9 WHERE id = 20000",
                            "UPDATE t SET ties = NULL, up = -9223372036854775808, added = NULL WHERE id = 40000")) {
                writer.run("BEGIN");
                writer.run(change);
                List.of(writer, reader).forEach(this::compare);
                writer.run("COMMIT");
                compare(old);
                assertThat(old.rows("SELECT id FROM t ORDER BY up DESC LIMIT 2"))
                        .containsExactly("7", "" + ROWS);
            }
        }
    }

    @Test
    void blocksThatCannotLeadAreNotRead() {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            sql.run("CREATE TABLE t AS SELECT g AS id FROM generate_series(1, " + ROWS + ") g");
            // The condition fails on a row of the second block, if it is ever evaluated there.
            String from = " FROM t WHERE 1 / (id - 20000) = 0";
            assertThat(sql.error("SELECT count(*)" + from).state())
                    .isEqualTo(SqlState.DIVISION_BY_ZERO);
            assertThat(sql.rows("SELECT id" + from + " ORDER BY id DESC LIMIT 1 OFFSET 1"))
                    .containsExactly("49999");
            assertThat(sql.rows("SELECT min(id), max(id)" + from)).containsExactly("1|50000");
        }
    }

    private void compare(Sql sql) {
        for (int i = 0; i < 12; i++) {
            String key = pick("up", "up", "down", "ties", "mixed", "added");
            String from =
                    " FROM t"
                            + pick(
                                    "",
                                    "",
                                    " WHERE id % 5000 = 7",
                                    " WHERE id < 30000",
                                    " WHERE down < 0",
                                    " WHERE id < 0");
            String order =
                    pick("", " DESC")
                            + pick("", " NULLS FIRST", " NULLS LAST")
                            + pick("", ", id DESC")
                            + pick(" LIMIT 1", " LIMIT 3", " LIMIT 40 OFFSET 2");
            String query = "SELECT *" + from + " ORDER BY ";
            assertThat(sql.rows(query + key + order))
                    .as(query + key + order)
                    .isEqualTo(sql.rows(query + key + " + 0" + order));
            assertThat(sql.rows("SELECT min(" + key + "), max(" + key + ")" + from))
                    .as(key + from)
                    .isEqualTo(
                            sql.rows("SELECT min(" + key + " + 0), max(" + key + " + 0)" + from));
        }
    }

    private String pick(String... options) {
        return options[random.nextInt(options.length)];
    }
}
