package dev.holdfast.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Folder;
import dev.holdfast.testing.Sql;
import dev.holdfast.testing.Waiting;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Rejecting loads beside other transactions. */
class ConcurrentRejectingLoadTest {
    private static final String SERIALIZABLE = "BEGIN ISOLATION LEVEL SERIALIZABLE; ";

    private final Folder folder = Folder.create();
    private final SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
    private final Sql loader = Sql.on(database);
    private final Sql other = Sql.on(database);

    @BeforeEach
    void createTables() {
        loader.run(
                "CREATE TABLE parent (id int PRIMARY KEY); CREATE TABLE t (id int PRIMARY KEY, up int REFERENCES parent); INSERT INTO t VALUES (1, NULL)");
    }

    @AfterEach
    void close() {
        database.close();
        folder.close();
    }

    /** No serial order lets a transaction find a key free and then reject a row for it. */
    @Test
    void aSerializableLoadRejectsNoRowForAKeyThatItSawFree() {
        assertThat(loader.rows(SERIALIZABLE + "SELECT id FROM t WHERE id = 2")).isEmpty();
        other.run(SERIALIZABLE + "INSERT INTO t VALUES (2, NULL); COMMIT");
        assertThat(loader.error(copy("2,\n3,\n")).state().code()).isEqualTo("40001");
    }

    /**
     * The other does not see the load's rows, so it comes first, and the load would then have kept
     * both rows.
     */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"1,  | DELETE FROM t WHERE id = 1", "2,7 | INSERT INTO parent VALUES (7)"})
    void aSerializableLoadHasReadTheRowsThatDecidedItsRejects(String badRow, String remedy) {
        loader.run(SERIALIZABLE);
        assertThat(loader.run(copy(badRow + "\n3,\n")).count()).isEqualTo(1);
        assertThat(other.rows(SERIALIZABLE + "SELECT id FROM t WHERE id = 3")).isEmpty();
        other.run(remedy + "; COMMIT");
        assertThat(loader.error("COMMIT").state().code()).isEqualTo("40001");
    }

    /**
     * The inserter has parked its row and waits for the loader. If the load waited for that row in
     * turn, they would deadlock.
     */
    @Test
    void aLoadDoesNotWaitForTheParkedRowOfOneWhoWaitsForIt() throws Exception {
        loader.run("BEGIN; DELETE FROM t WHERE id = 1");
        FutureTask<SqlException> insert =
                new FutureTask<>(() -> other.error("INSERT INTO t VALUES (1, NULL)"));
        new Thread(insert).start();
        while (!Waiting.isWaiting(other.session()) && !insert.isDone()) {
            Thread.sleep(1);
        }
        assertThat(insert).isNotDone();

        assertThat(loader.run(copy("1,\n1,\n2,\n")).count()).isEqualTo(2);
        loader.run("COMMIT");

        assertThat(insert.get().state().code()).isEqualTo("23505");
        assertThat(loader.rows("SELECT id FROM t ORDER BY id")).containsExactly("1", "2");
    }

    private String copy(String lines) {
        return "COPY t FROM '" + folder.write("t.csv", lines) + "' (FORMAT csv, ON_ERROR reject)";
    }
}
