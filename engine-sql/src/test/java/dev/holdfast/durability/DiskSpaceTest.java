package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.Verification;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class DiskSpaceTest {
    private static final String TABLE =
            "CREATE TABLE t (id int PRIMARY KEY, code text UNIQUE, amount int)";
    private static final String ROWS =
            "INSERT INTO t SELECT g, 'code ' || g, g FROM generate_series(1, 100000) g";

    private final SimulatedDisk disk = new SimulatedDisk();
    private final SqlDatabase database = disk.openDatabase(Sql.MEMORY);
    private final Sql sql = Sql.on(database);

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void aFullDiskStopsNeitherReadsNorClosingNorOpening() {
        SimulatedDisk full = new SimulatedDisk();
        SimulatedDisk.Fault noRoomForPages =
                (call, file) -> {
                    if (call.equals("write") && file.equals("data")) {
                        throw new IOException(SimulatedDisk.FULL);
                    }
                };
        int rows = 0;
        try (SqlDatabase small = full.openDatabase(8 << 20)) {
            Sql session = Sql.on(small);
            session.run("CREATE TABLE t (id int, v text)");

            full.inject(noRoomForPages);
            try {
                for (; rows < 100_000; rows += 500) {
                    session.run(
                            "INSERT INTO t SELECT g, repeat('x', 200) FROM generate_series(1, 500) g");
                }
            } catch (SqlException e) {
                assertThat(e.state()).isEqualTo(SqlState.DISK_FULL);
            }
            assertThat(rows).isBetween(500, 99_500);
            full.inject(
                    (call, file) -> {
                        if (call.equals("write")) {
                            throw new IOException(SimulatedDisk.FULL);
                        }
                    });
            assertThat(session.row("SELECT count(DISTINCT id), sum(length(v)) FROM t"))
                    .isEqualTo("500|" + 200 * rows);
        }
        // Opening rewrites the end of the log in place, which takes no new room.
        full.inject(noRoomForPages);
        try (SqlDatabase reopened = full.openDatabase(8 << 20)) {
            assertThat(Sql.on(reopened).row("SELECT sum(length(v)) FROM t"))
                    .isEqualTo("" + 200 * rows);
        }
    }

    @Test
    void aCheckpointWritesOnlyWhatChanged() {
        sql.run(TABLE + "; " + ROWS + "; CHECKPOINT");
        int before = disk.position();
        sql.run("UPDATE t SET amount = 0 WHERE id = 5; CHECKPOINT");
        assertThat(disk.bytesWrittenSince(before)).isBetween(64L << 10, 80L << 10);
    }

    @Test
    void openingAndRefusingADuplicateReadsAFewPagesAndWritesNone() {
        sql.run(TABLE + "; " + ROWS);
        database.close();
        int before = disk.position();
        AtomicInteger reads = new AtomicInteger();
        disk.inject((call, file) -> reads.addAndGet(call.equals("read") ? 1 : 0));
        try (SqlDatabase reopened = disk.openDatabase(Sql.MEMORY)) {
            assertThat(Sql.on(reopened).error("INSERT INTO t VALUES (77, 'new', 0)").state().code())
                    .isEqualTo("23505");
            assertThat(reopened.engine().store().cache().usedBytes())
                    .isLessThan(disk.bytes("data") / 4);
        }
        assertThat(reads.get()).isLessThan(30);
        assertThat(disk.bytesWrittenSince(before)).isZero();
    }

    @Test
    void theSpaceOfDeletedRowsAndDroppedTablesIsReused() {
        sql.run(TABLE + "; " + ROWS + "; CHECKPOINT");
        long once = disk.bytes("data");
        for (int round = 0; round < 2; round++) {
            sql.run(
                    "DELETE FROM t; CHECKPOINT; "
                            + ROWS
                            + "; DROP TABLE t; CHECKPOINT; "
                            + TABLE
                            + "; "
                            + ROWS);
        }
        assertThat(disk.bytes("data")).isLessThan(2 * once);
    }

    @Test
    void theSpaceOfWideRowsIsReusedAfterScatteredDeletes() {
        sql.run("CREATE TABLE wide (id int, body text)");
        for (int round = 0; round < 8; round++) {
            sql.run(
                    "INSERT INTO wide SELECT g, repeat('x', 20000) FROM generate_series(1, 220) g; DELETE FROM wide WHERE id > 2");
        }
        assertThat(database.engine().store().cache().usedBytes()).isLessThan(20 << 20);
        assertThat(sql.row("SELECT count(*) FROM wide WHERE body = repeat('x', 20000)"))
                .isEqualTo("16");
    }

    @Test
    void vacuumShrinksTheFileAfterScatteredDeletes() {
        sql.run(TABLE + "; " + ROWS + "; DELETE FROM t WHERE id % 20 <> 0; CHECKPOINT");
        long before = disk.bytes("data");
        sql.run("VACUUM");
        assertThat(disk.bytes("data")).isLessThan(before / 10);
        assertThat(sql.error("INSERT INTO t VALUES (1, 'code 40', 0)").state().code())
                .isEqualTo("23505");
        try (SqlDatabase recovered =
                PowerCut.after(disk.history(), PowerCut.Loss.ALL, 0).openDatabase(Sql.MEMORY)) {
            assertThat(Sql.on(recovered).row("SELECT sum(amount) FROM t")).isEqualTo("250050000");
            assertThat(recovered.verify()).isEqualTo(new Verification(1, 5000, List.of()));
        }
    }

    @Test
    void vacuumReturnsTheSpaceOfADroppedTableAndDoesNotGrowAPackedFile() {
        sql.run(TABLE + "; " + ROWS + "; CHECKPOINT");
        long full = disk.bytes("data");
        sql.run("VACUUM");
        assertThat(disk.bytes("data")).isLessThan(full * 11 / 10);
        sql.run(
                "CREATE TABLE later (id int); INSERT INTO later VALUES (1); CHECKPOINT; DROP TABLE t; VACUUM");
        assertThat(disk.bytes("data")).isLessThan(200 << 10);
    }

    @Test
    void aSnapshotFromBeforeAVacuumKeepsItsRows() {
        sql.run(
                TABLE
                        + "; INSERT INTO t VALUES (1, 'a', 1), (2, 'b', 2), (3, 'c', 3); DELETE FROM t WHERE id = 1");
        Sql reader = Sql.on(database);
        reader.run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT * FROM t");
        sql.run("VACUUM");
        assertThat(sql.session().takeNotices()).isEmpty();
        sql.run("UPDATE t SET amount = 0; VACUUM");
        assertThat(sql.session().takeNotices())
                .singleElement()
                .asString()
                .startsWith("table \"t\" was not packed");
        assertThat(reader.rows("SELECT amount FROM t")).containsExactly("2", "3");
        assertThat(reader.row("SELECT amount FROM t WHERE code = 'c'")).isEqualTo("3");
    }

    @Test
    void failedCheckpointsTakeNoMoreSpaceEachTime() {
        sql.run(TABLE + "; " + ROWS + "; CHECKPOINT");
        long before = disk.bytes("data");
        disk.inject(
                (call, file) -> {
                    if (call.equals("write") && file.equals("data")) {
                        throw new IOException(SimulatedDisk.FULL);
                    }
                });
        for (int attempt = 0; attempt < 20; attempt++) {
            assertThat(
                            sql.error("UPDATE t SET amount = 0 WHERE id % 10000 = 0; CHECKPOINT")
                                    .state()
                                    .code())
                    .isEqualTo("53100");
        }
        disk.mend();
        sql.run("CHECKPOINT");
        assertThat(disk.bytes("data")).isLessThan(before + (1 << 20));
        assertThat(disk.bytes("log")).isLessThan(100);
    }

    @Test
    void theLogIsCutByItselfAndStopsGrowingWhenCheckpointsFail() throws InterruptedException {
        sql.run("CREATE TABLE blob (body text); INSERT INTO blob VALUES ('')");
        String megabyte = "UPDATE blob SET body = $1";
        String body = "x".repeat(1 << 20);
        for (int i = 0; i < 33; i++) {
            sql.run(megabyte, body);
        }
        while (disk.bytes("log") > 32 << 20) {
            Thread.sleep(10);
        }
        disk.inject(
                (call, file) -> {
                    if (call.equals("write") && file.equals("data")) {
                        throw new IOException(SimulatedDisk.FULL);
                    }
                });
        SqlException refusal =
                catchThrowableOfType(
                        SqlException.class,
                        () -> {
                            for (int i = 0; i < 140; i++) {
                                sql.run(megabyte, body);
                            }
                        });
        assertThat(refusal.state().code()).isEqualTo("53100");
        assertThat(disk.bytes("log")).isLessThan(130 << 20);
        disk.mend();
        sql.run(megabyte, body);
        assertThat(disk.bytes("log")).isLessThan(2 << 20);
    }
}
