package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.Verification;
import dev.holdfast.testing.Sql;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a commit must leave on the disk beyond its own rows. */
class RecoveryTest {
    private final SimulatedDisk disk = new SimulatedDisk();

    /** The old reader keeps the transaction's versions until after the checkpoint. */
    @Test
    void aCheckpointDoesNotUndoACommitWhoseChangesCancelOut() {
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE TABLE t (id int, c int); INSERT INTO t VALUES (0, 0)");
            Sql.on(database).run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
            sql.run(
                    "BEGIN; INSERT INTO t VALUES (1, 1); UPDATE t SET c = 2 WHERE id = 1; DELETE FROM t WHERE id = 1; COMMIT");
            sql.run("CREATE UNIQUE INDEX ON t (c); CHECKPOINT");
            try (SqlDatabase recovered = afterPowerCut()) {
                assertThat(recovered.verify()).isEqualTo(new Verification(1, 1, List.of()));
            }
        }
    }

    @Test
    void aSequenceDoesNotRepeatWhatAnotherTransactionDrewForACommittedRow() {
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE SEQUENCE s; CREATE TABLE t (id bigint PRIMARY KEY)");
            Sql drawer = Sql.on(database);
            drawer.run("BEGIN");
            for (int row = 0; row < 2; row++) {
                sql.run("INSERT INTO t VALUES (" + drawer.row("SELECT nextval('s')") + ")");
            }
            try (SqlDatabase recovered = afterPowerCut()) {
                assertThat(Sql.on(recovered).row("SELECT nextval('s')")).isEqualTo("3");
            }
        }
    }

    /**
     * Were it shared, replaying the insert would spell it out for a whole block: over a gigabyte.
     */
    @Test
    void aLongDefaultOfANewColumnIsRecovered() {
        try (SqlDatabase database = disk.openDatabase(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run(
                    "CREATE TABLE t (id int); INSERT INTO t SELECT g FROM generate_series(1, 10000) g; DELETE FROM t WHERE id > 1");
            sql.run(
                    "BEGIN; INSERT INTO t VALUES (2); ALTER TABLE t ADD d text DEFAULT repeat('x', 70000); COMMIT");
            try (SqlDatabase recovered = afterPowerCut()) {
                assertThat(Sql.on(recovered).row("SELECT sum(length(d)) FROM t"))
                        .isEqualTo("140000");
            }
        }
    }

    private SqlDatabase afterPowerCut() {
        return PowerCut.after(disk.history(), PowerCut.Loss.ALL, 0).openDatabase(Sql.MEMORY);
    }
}
