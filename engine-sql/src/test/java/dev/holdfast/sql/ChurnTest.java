package dev.holdfast.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.LongSummaryStatistics;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Old versions and dead index entries go once no snapshot needs them. */
class ChurnTest {
    private static final int ROWS = 500;

    /**
     * Changes a million rows in the long run. The short one still goes round a block's slots
     * several times.
     */
    private static final int ROUNDS = Boolean.getBoolean("holdfast.long") ? 1000 : 120;

    private SqlDatabase database;
    private Sql sql;

    @BeforeEach
    void open() {
        database = SqlDatabase.inMemory(Sql.MEMORY);
        sql = Sql.on(database);
        sql.run(
                """
                CREATE TABLE p (id int PRIMARY KEY);
                CREATE TABLE t (id int PRIMARY KEY, pid int REFERENCES p ON UPDATE CASCADE, n int, note text);
                INSERT INTO p VALUES (0)""");
        sql.run("INSERT INTO t SELECT g, 0, 0, 'note' FROM generate_series(1, $1) g", ROWS);
    }

    @AfterEach
    void close() {
        database.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "UPDATE t SET n = n + 1, note = repeat('x', n % 7 * 10)",
                "UPDATE t SET id = id + 1",
                "UPDATE p SET id = id + 1",
                "DELETE FROM t WHERE id > 1; INSERT INTO t SELECT g, 0, 0, 'again' FROM generate_series(2, 500) g",
                "BEGIN; UPDATE t SET id = -id, note = 'undone'; ROLLBACK"
            })
    void memoryStaysFlat(String change) {
        // Use rises and falls as text heaps fill and are compacted, but a leak would never fall
        // back.
        long earlyPeak = bytesDuring(change).getMax();
        bytesDuring(change);
        assertThat(bytesDuring(change).getMin()).isLessThanOrEqualTo(earlyPeak);
        assertThat(storedRows()).isEqualTo(ROWS);
    }

    @Test
    void anOpenSnapshotKeepsItsVersionsUntilItEnds() {
        try (Sql reader = Sql.on(database)) {
            reader.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
            sql.run("UPDATE t SET n = 1; UPDATE t SET id = -id; UPDATE t SET n = 2");
            assertThat(storedRows()).isEqualTo(2 * ROWS);
            assertThat(reader.row("SELECT min(id), max(n) FROM t")).isEqualTo("1|0");
            reader.run("COMMIT");
            assertThat(storedRows()).isEqualTo(ROWS);
        }
    }

    private LongSummaryStatistics bytesDuring(String change) {
        LongSummaryStatistics bytes = new LongSummaryStatistics();
        for (int round = 0; round < ROUNDS; round++) {
            sql.run(change);
            bytes.accept(database.engine().store().cache().usedBytes());
        }
        return bytes;
    }

    private long storedRows() {
        TableDef table = (TableDef) sql.session().catalog().find(new QualifiedName("public", "t"));
        return database.engine().store().structures().table(table.storeId()).estimatedRows();
    }
}
