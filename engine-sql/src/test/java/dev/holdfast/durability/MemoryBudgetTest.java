package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.Verification;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MemoryBudgetTest {
    private static final long BUDGET = 4 << 20;
    private static final String TABLE =
            "CREATE TABLE t (id bigint PRIMARY KEY, code text UNIQUE, amount int, note text)";

    private final SimulatedDisk disk = new SimulatedDisk();

    @TempDir Path directory;

    @Test
    void theUncommittedPagesOfATransactionAreEvicted() {
        try (SqlDatabase database = SqlDatabase.open(directory, BUDGET)) {
            Sql sql = Sql.on(database);
            sql.run(TABLE + "; BEGIN");
            sql.run(rows(1, 100_000));
            assertThat(DatabaseCopies.read(directory).get("data").limit())
                    .isGreaterThan((int) BUDGET);
            assertThat(database.engine().store().cache().usedBytes()).isLessThanOrEqualTo(BUDGET);
            assertThat(Sql.on(database).row("SELECT count(*) FROM t")).isEqualTo("0");
            sql.run("COMMIT");
        }
        try (SqlDatabase database = SqlDatabase.open(directory, BUDGET)) {
            Sql sql = Sql.on(database);
            assertThat(sql.row("SELECT count(*), sum(amount), sum(length(note)) FROM t"))
                    .isEqualTo("100000|5000050000|5000000");
            assertThat(sql.error("INSERT INTO t (id, code) VALUES (0, 'c77777')").state().code())
                    .isEqualTo("23505");
            assertThat(database.verify().problems()).isEmpty();
        }
    }

    @Test
    void evictedBeforeImagesServeReadersAndARollback() {
        try (SqlDatabase database = SqlDatabase.open(directory, BUDGET)) {
            Sql sql = Sql.on(database);
            sql.run(TABLE + "; " + rows(1, 60_000));
            sql.run("BEGIN; UPDATE t SET amount = 0, note = 'gone'; CHECKPOINT");
            String sums = "SELECT sum(amount), sum(length(note)) FROM t";
            assertThat(sql.row(sums)).isEqualTo("0|240000");
            assertThat(Sql.on(database).row(sums)).isEqualTo("1800030000|3000000");
            sql.run("ROLLBACK");
            assertThat(sql.row(sums)).isEqualTo("1800030000|3000000");
        }
    }

    @Test
    void aLoadThatOutgrowsAnInMemoryDatabaseIsRolledBack() {
        try (SqlDatabase database = SqlDatabase.inMemory(4 * BUDGET)) {
            Sql sql = Sql.on(database);
            sql.run(TABLE + "; " + rows(1, 1000));
            assertThat(sql.error(rows(1001, 1_000_000)).state().code()).isEqualTo("53200");
            sql.run(rows(1001, 2000));
            assertThat(database.verify()).isEqualTo(new Verification(1, 2000, List.of()));
        }
    }

    @Test
    void aFullInMemoryDatabaseCanBeEmptied() {
        try (SqlDatabase database = SqlDatabase.inMemory(4 * BUDGET)) {
            Sql sql = Sql.on(database);
            sql.run(TABLE);
            SqlException full =
                    catchThrowableOfType(
                            SqlException.class,
                            () -> {
                                for (int from = 1; from < 1_000_000; from += 500) {
                                    sql.run(rows(from, from + 499));
                                }
                            });
            assertThat(full.state().code()).isEqualTo("53200");
            assertThat(sql.run("DELETE FROM t").count()).isGreaterThan(50_000);
            assertThat(sql.run(rows(1, 10_000)).count()).isEqualTo(10_000);
        }
    }

    @Test
    void aBatchThatCannotFitIsRefusedAndLaterOnesAreRight() {
        try (SqlDatabase database = SqlDatabase.open(directory, BUDGET)) {
            Sql sql = Sql.on(database);
            sql.run(TABLE);
            assertThat(
                            sql.error("INSERT INTO t (id, note) VALUES (1, repeat('x', 5000000))")
                                    .state()
                                    .code())
                    .isEqualTo("53200");
            assertThat(
                            sql.error("SELECT g FROM generate_series(1, 2000000) g ORDER BY -g")
                                    .state()
                                    .code())
                    .isEqualTo("53200");
            sql.run(rows(1, 10_000));
            assertThat(sql.row("SELECT sum(amount) FROM t")).isEqualTo("50005000");
        }
    }

    @Test
    void aFullDiskFailsTheLoadButNotItsUndoNorLaterReads() {
        try (SqlDatabase database = disk.openDatabase(BUDGET)) {
            Sql sql = Sql.on(database);
            sql.run(TABLE + "; " + rows(1, 50_000));
            sql.run("CHECKPOINT; BEGIN; " + rows(50_001, 70_000));
            disk.inject(
                    (call, file) -> {
                        if (call.equals("write")) {
                            throw new IOException(SimulatedDisk.FULL);
                        }
                    });
            assertThat(sql.error(rows(70_001, 200_000)).state().code()).isEqualTo("53100");
            sql.run("ROLLBACK");
            assertThat(sql.row("SELECT count(*), sum(length(note)) FROM t"))
                    .isEqualTo("50000|2500000");
            disk.mend();
            sql.run(rows(50_001, 51_000));
            assertThat(database.verify()).isEqualTo(new Verification(1, 51_000, List.of()));
        }
    }

    @Test
    void aCommitThatIsFarWiderThanItsStatementsTakesACheckpoint() {
        try (SqlDatabase database = disk.openDatabase(16 * BUDGET)) {
            Sql sql = Sql.on(database);
            sql.run(
                    TABLE
                            + "; INSERT INTO t SELECT g, NULL, 1, repeat('x', 20000) FROM generate_series(1, 500) g");
            sql.run(
                    "INSERT INTO t SELECT g, NULL, 1, repeat('x', 20000) FROM generate_series(501, 1000) g");
            sql.run("BEGIN; UPDATE t SET amount = 2; UPDATE t SET note = '' WHERE id = 1; COMMIT");
            assertThat(disk.bytes("log")).isLessThan(1000);
            try (SqlDatabase recovered =
                    PowerCut.after(disk.history(), PowerCut.Loss.ALL, 0)
                            .openDatabase(16 * BUDGET)) {
                assertThat(Sql.on(recovered).row("SELECT sum(amount) FROM t")).isEqualTo("2000");
            }
        }
    }

    @Test
    void aTransactionWhoseVersionsOutgrowTheHeapIsRolledBack()
            throws IOException, InterruptedException {
        assertThat(ChildJvm.run(ChildJvm.command(EndlessTransaction.class, "-Xmx32m")))
                .containsExactly(
                        "53200 The versions of rows fill two thirds of the JVM's heap.", "1");
    }

    private static String rows(int from, int to) {
        return "INSERT INTO t SELECT g * 7919::bigint % 1000003, 'c' || g, g, repeat('n', 50) FROM generate_series("
                + from
                + ", "
                + to
                + ") g";
    }
}
