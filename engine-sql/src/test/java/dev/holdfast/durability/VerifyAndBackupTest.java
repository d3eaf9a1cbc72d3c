package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexWriter;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.Verification;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.roaringbitmap.RoaringBitmap;

class VerifyAndBackupTest {
    private static final String SCHEMA =
            """
        CREATE TABLE parent (id int PRIMARY KEY);
        CREATE TABLE child (id int PRIMARY KEY, parent int REFERENCES parent, qty int NOT NULL CHECK (qty > 0), note text);
        INSERT INTO parent VALUES (1);
        INSERT INTO child SELECT g, 1, 1, 'first value' FROM generate_series(1, 10) g""";

    @TempDir Path temporary;

    @Test
    void verifyNamesEachRuleThatRowsBreak() {
        try (SqlDatabase database = filled()) {
            smuggle(database, true, 1, 1, 1, "");
            smuggle(database, true, 11, 9, null, "");
            smuggle(database, true, 12, 9, -1, "");
            assertThat(database.verify().problems())
                    .extracting(problem -> problem.state().code() + " " + problem.getMessage())
                    .containsExactly(
                            "23502 constraint \"child_qty_not_null\" of table \"child\" is violated by 1 row",
                            "23514 constraint \"child_qty_check\" of table \"child\" is violated by 1 row",
                            "23505 constraint \"child_pkey\" of table \"child\" is violated by 1 row",
                            "23503 constraint \"child_parent_fkey\" of table \"child\" is violated by 2 rows");
        }
    }

    @Test
    void verifyPassesOverRulesThatAreNotValidated() {
        try (SqlDatabase database = filled()) {
            Sql.on(database).run("ALTER TABLE child ADD CHECK (qty > 5) NOT VALID");
            assertThat(database.verify()).isEqualTo(new Verification(2, 11, List.of()));
        }
    }

    @Test
    void verifyFindsARowThatIsInNoIndex() {
        try (SqlDatabase database = filled()) {
            smuggle(database, false, 11, 1, 1, "");
            assertThat(database.verify().problems())
                    .extracting(SqlException::detail)
                    .containsExactly(
                            "Rows without an entry: 1. Entries without a row: 0.",
                            "Rows without an entry: 1. Entries without a row: 0.");
        }
    }

    @Test
    void verifyFindsAnEntryWithoutARowAndOneUnderAnotherKey() {
        try (SqlDatabase database = filled();
                Arena arena = database.engine().store().vectors().arena()) {
            Table parent = stored(database, "parent");
            Batch key = batch(parent, arena, 2);
            parent.writer().redoUpdate(new int[] {0}, key);
            assertThat(database.verify().problems().get(0))
                    .hasMessage("the index on (id) of table \"parent\" does not match the rows")
                    .extracting(problem -> problem.detail())
                    .isEqualTo("Some row's entry is under another key than the row has.");
            new IndexWriter(parent.indexes().get(0), arena, new RoaringBitmap())
                    .add(key, new int[] {5}, false);
            assertThat(database.verify().problems().get(0).detail())
                    .isEqualTo("Rows without an entry: 0. Entries without a row: 1.");
        }
    }

    @Test
    void verifyAllowsForDeletedRowsThatAReaderStillSees() {
        try (SqlDatabase database = filled()) {
            Sql.on(database).run("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT * FROM child");
            Sql.on(database)
                    .run("DELETE FROM child WHERE id < 4; INSERT INTO child VALUES (1, 1, 1)");
            assertThat(database.verify()).isEqualTo(new Verification(2, 9, List.of()));
        }
    }

    @Test
    void theVerifyCommandExitsWithZeroOrOne() throws IOException {
        filled().close();
        Path data = temporary.resolve("db/data");
        assertThat(Cli.run("verify", data.getParent().toString()))
                .isEqualTo(new Cli(0, "OK: 2 tables, 11 rows, 0 problems\n", ""));
        DatabaseCopies.flipBit(data, DatabaseCopies.offsetOf("first value", data));
        Cli damaged = Cli.run("verify", data.getParent().toString());
        assertThat(damaged.code()).isEqualTo(1);
        assertThat(damaged.err()).contains("XX001", "damaged page");
        assertThat(damaged.out()).isEqualTo("FAILED: 2 tables, 11 rows, 1 problem\n");
    }

    @Test
    void theCommandsCreateNoDatabase() {
        Path absent = temporary.resolve("absent");
        assertThat(Cli.run("verify", absent.toString()).code()).isEqualTo(2);
        assertThat(
                        Cli.run("backup", absent.toString(), temporary.resolve("copy").toString())
                                .code())
                .isEqualTo(2);
        assertThat(temporary).isEmptyDirectory();
    }

    @Test
    void theBackupCommandWritesADatabaseAndOverwritesNothing() {
        filled().close();
        String copy = temporary.resolve("deep/copy").toString();
        assertThat(Cli.run("backup", temporary.resolve("db").toString(), copy).code()).isZero();
        assertThat(Cli.run("verify", copy).out()).isEqualTo("OK: 2 tables, 11 rows, 0 problems\n");
        Map<String, ByteBuffer> before = DatabaseCopies.read(Path.of(copy));
        Cli again = Cli.run("backup", temporary.resolve("db").toString(), copy);
        assertThat(again.code()).isEqualTo(1);
        assertThat(again.err()).contains("the directory is not empty");
        assertThat(DatabaseCopies.read(Path.of(copy))).isEqualTo(before);
    }

    @Test
    void aBackupLeavesOutWhatIsUncommitted() {
        Path copy = temporary.resolve("copy");
        try (Database database = Holdfast.open(temporary.resolve("db"))) {
            database.session().execute(SCHEMA);
            database.session()
                    .execute(
                            "BEGIN; DELETE FROM child WHERE id = 1; UPDATE child SET qty = 9; INSERT INTO parent VALUES (2)");
            database.backup(copy);
        }
        try (SqlDatabase restored = SqlDatabase.open(copy, Sql.MEMORY)) {
            assertThat(Sql.on(restored).row("SELECT sum(qty) FROM child")).isEqualTo("10");
            assertThat(restored.verify()).isEqualTo(new Verification(2, 11, List.of()));
        }
    }

    @Test
    void aBackupOfADamagedPageFailsAndLeavesNoFiles() throws IOException {
        filled().close();
        Path data = temporary.resolve("db/data");
        DatabaseCopies.flipBit(data, DatabaseCopies.offsetOf("first value", data));
        try (SqlDatabase database = SqlDatabase.open(data.getParent(), Sql.MEMORY)) {
            assertThatThrownBy(() -> database.backup(temporary.resolve("copy")))
                    .hasMessageStartingWith("damaged page");
        }
        assertThat(temporary.resolve("copy")).isEmptyDirectory();
    }

    @Test
    void aBackupKeepsItsPagesWhileLaterCheckpointsReplaceThem() {
        SimulatedDisk target = new SimulatedDisk();
        try (SqlDatabase database = filled()) {
            target.inject(
                    (call, file) -> {
                        if (call.equals("write")) {
                            target.mend();
                            Sql.on(database)
                                    .run(
                                            "DROP TABLE child; CHECKPOINT; INSERT INTO parent SELECT generate_series FROM generate_series(2, 5000); VACUUM");
                        }
                    });
            database.engine().store().backup(() -> target, new Interrupts());
        }
        try (SqlDatabase restored = target.openDatabase(Sql.MEMORY)) {
            assertThat(restored.verify()).isEqualTo(new Verification(2, 11, List.of()));
        }
    }

    @Test
    void aBackupThatIsCutShortIsWholeOrRefused() {
        SimulatedDisk target = new SimulatedDisk();
        try (SqlDatabase database = filled()) {
            database.engine().store().backup(() -> target, new Interrupts());
        }
        List<DiskEvent> history = target.history();
        for (int end = 1; end <= history.size(); end++) {
            SimulatedDisk cut = PowerCut.after(history.subList(0, end), PowerCut.Loss.RANDOM, end);
            // An empty directory is no backup, and opens as a new database.
            boolean empty = cut.position() == 1;
            try (SqlDatabase restored = cut.openDatabase(Sql.MEMORY)) {
                assertThat(restored.verify())
                        .isEqualTo(
                                empty
                                        ? new Verification(0, 0, List.of())
                                        : new Verification(2, 11, List.of()));
            } catch (SqlException e) {
                assertThat(end).as("%s", e).isLessThan(history.size());
            }
        }
    }

    @Test
    void anInMemoryDatabaseHasNoBackup() {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            assertThatThrownBy(() -> database.backup(temporary.resolve("copy")))
                    .hasMessageContaining("in-memory");
        }
        assertThat(temporary).isEmptyDirectory();
    }

    private SqlDatabase filled() {
        SqlDatabase database = SqlDatabase.open(temporary.resolve("db"), Sql.MEMORY);
        Sql.on(database).run(SCHEMA);
        return database;
    }

    /** Commits a row of {@code child} past every rule. */
    private static void smuggle(SqlDatabase database, boolean indexed, Object... values) {
        Store store = database.engine().store();
        Table table = stored(database, "child");
        Transaction transaction = store.transactions().begin(new Interrupts());
        try (Arena arena = store.vectors().arena()) {
            Batch row = batch(table, arena, values);
            int[] ids = new int[1];
            for (Index index : table.writer().insert(transaction, row, ids)) {
                if (indexed) {
                    new IndexWriter(index, arena, new RoaringBitmap()).add(row, ids, false);
                }
            }
        }
        store.commit(transaction, true, () -> {});
    }

    private static Batch batch(Table table, Arena arena, Object... values) {
        Batch row = table.newBatch(column -> true, arena).resize(1);
        for (int column = 0; column < values.length; column++) {
            row.column(column).set(0, values[column]);
        }
        return row;
    }

    private static Table stored(SqlDatabase database, String name) {
        TableDef table =
                database.engine().committedCatalog().all(TableDef.class).stream()
                        .filter(found -> found.name().equals(name))
                        .findFirst()
                        .orElseThrow();
        return database.engine().store().structures().table(table.storeId());
    }
}
