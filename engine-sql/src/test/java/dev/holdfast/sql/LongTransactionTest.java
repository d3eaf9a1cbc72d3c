package dev.holdfast.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import dev.holdfast.testing.Sql;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Pattern;
import org.assertj.core.util.introspection.FieldSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A transaction that changes the same rows again and again keeps only what somebody can still ask
 * for.
 */
class LongTransactionTest {
    private static final int ROUNDS = 300;

    private static final List<String> CHANGES =
            List.of(
                    "UPDATE t SET n = n + 1 WHERE id = #",
                    "UPDATE t SET note = note || 'x' WHERE id <= #",
                    "UPDATE t SET n = #, note = 'both' WHERE id >= #",
                    "UPDATE t SET tag = # WHERE id <> #",
                    "UPDATE t SET pid = # % 2 WHERE id = #",
                    "DELETE FROM t WHERE id = #",
                    "INSERT INTO t VALUES (#, 0, #, 0, 'new') ON CONFLICT (id) DO UPDATE SET n = t.n + 1",
                    "INSERT INTO t VALUES (#, 1, #, 0, 'new') ON CONFLICT (id) DO NOTHING",
                    "SELECT FROM t WHERE id < # FOR UPDATE");

    private static final String ALL = "SELECT * FROM t ORDER BY id";
    private static final String SCHEMA =
            """
        CREATE TABLE p (id int PRIMARY KEY, tag int);
        CREATE INDEX ON p (tag);
        CREATE TABLE t (id int PRIMARY KEY, pid int REFERENCES p INITIALLY DEFERRED, tag int, n int, note text);
        CREATE INDEX ON t (tag);
        INSERT INTO p VALUES (0, 0), (1, 0), (2, 0);
        INSERT INTO t SELECT g, 0, 0, 0, 'old' FROM generate_series(1, 5) g""";

    @TempDir private Path directory;
    private SqlDatabase database;
    private Sql sql;

    @BeforeEach
    void open() {
        database = SqlDatabase.open(directory, Sql.MEMORY);
        sql = Sql.on(database);
        sql.run(SCHEMA);
    }

    @AfterEach
    void close() {
        database.close();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "UPDATE t SET n = n + 1 WHERE id = 1",
                "UPDATE t SET n = n + 1 RETURNING n; UPDATE t SET note = 'again'",
                "UPDATE t SET id = -id",
                "SELECT FROM t FOR UPDATE",
                "DELETE FROM t WHERE id = 1; INSERT INTO t VALUES (1, 0, 0, 0, 'again')",
                "UPDATE t SET tag = tag + 1 WHERE id = 1; DELETE FROM t WHERE id = 1; INSERT INTO t VALUES (1, 0, 0, 0, 'again')",
                "SAVEPOINT s; UPDATE t SET tag = tag + 1; UPDATE t SET n = n + 1; RELEASE s",
                "INSERT INTO t VALUES (1) ON CONFLICT (id) DO UPDATE SET n = t.n + 1"
            })
    void versionsDoNotPileUp(String change) {
        sql.run("BEGIN");
        long early = peakVersionBytes(change, 50);
        assertThat(peakVersionBytes(change, ROUNDS)).isLessThan(2 * early);
        assertThat(storedRows()).isLessThan(100);
    }

    /** The oracle runs each statement in a transaction of its own, and so never folds. */
    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3})
    void savepointsResultsAndOthersSeeWhatTheyShould(int seed) {
        SplittableRandom random = new SplittableRandom(seed);
        try (SqlDatabase plain = SqlDatabase.inMemory(Sql.MEMORY);
                Sql other = Sql.on(database)) {
            Sql oracle = Sql.on(plain);
            oracle.run(SCHEMA);
            List<String> committed = sql.rows(ALL);
            sql.run("BEGIN");
            for (int round = 0; round < (Boolean.getBoolean("holdfast.long") ? 300 : 4); round++) {
                for (String change : changes(random)) {
                    assertThat(sql.run(change).count()).isEqualTo(oracle.run(change).count());
                }
                sql.run("SAVEPOINT s");
                changes(random).forEach(sql::run);
                sql.run("ROLLBACK TO s; RELEASE s");
                assertThat(sql.rows(ALL)).isEqualTo(oracle.rows(ALL));
                assertThat(other.rows(ALL)).isEqualTo(committed);
            }
            other.run("CHECKPOINT");
            sql.run(seed == 1 ? "ROLLBACK" : "COMMIT");
            assertThat(sql.rows(ALL)).isEqualTo(seed == 1 ? committed : oracle.rows(ALL));
            assertThat(storedRows()).isEqualTo(sql.rows(ALL).size());
        }
    }

    @Test
    void singleInsertsShareTheirVersionsButNotAcrossASavepointOrAnOpenResult() {
        String insert = "INSERT INTO t SELECT max(id) + 1, 0, 0, 0, 'new' FROM t";
        sql.run("BEGIN");
        assertThat(peakVersionBytes(insert, 640)).isLessThan(640 * 20);
        SqlSession session = sql.session();
        Cursor result =
                session.execute(session.prepare("SELECT count(*) FROM t", false).get(0), List.of())
                        .rows();
        repeat(insert);
        assertThat(session.fetch(result).column(0).getLong(0)).isEqualTo(645);
        sql.run("SAVEPOINT s");
        repeat(insert);
        sql.run("ROLLBACK TO s; COMMIT");
        assertThat(sql.row("SELECT count(*) FROM t")).isEqualTo("695");
        assertThat(storedRows()).isEqualTo(695);
    }

    @Test
    void anOpenResultKeepsTheVersionsThatItSees() {
        sql.run(
                "BEGIN; INSERT INTO t SELECT g, 0, 0, 0, 'new' FROM generate_series(6, 20000) g; UPDATE t SET n = 1");
        SqlSession session = sql.session();
        Cursor result =
                session.execute(session.prepare("SELECT n FROM t", false).get(0), List.of()).rows();
        sql.run("UPDATE t SET n = 2 WHERE id > 15000; DELETE FROM t WHERE id % 2 = 0");
        repeat("UPDATE t SET n = n + 1 WHERE id = 19999");
        long sum = 0;
        for (Batch batch = session.fetch(result); batch != null; batch = session.fetch(result)) {
            for (int row = 0; row < batch.size(); row++) {
                sum += batch.column(0).getLong(row);
            }
        }
        assertThat(sum).isEqualTo(20_000);
    }

    @Test
    void aDeferredCheckFollowsItsRowThroughEveryVersion() {
        sql.run("BEGIN; INSERT INTO t VALUES (9, 9, 0, 0, 'orphan')");
        repeat("UPDATE t SET tag = tag + 1");
        assertThat(sql.error("COMMIT").state().code()).isEqualTo("23503");
    }

    @Test
    void aNewParentThatIsDeletedAgainStillAnswersForItsChildren() {
        sql.run(
                "BEGIN; INSERT INTO p VALUES (9, 0); INSERT INTO t VALUES (9, 9); SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED; DELETE FROM p WHERE id = 9");
        repeat("UPDATE p SET tag = tag + 1");
        assertThat(sql.error("COMMIT").state().code()).isEqualTo("23503");
    }

    @ParameterizedTest
    @ValueSource(strings = {"DELETE FROM p WHERE id = 2", "UPDATE p SET id = 3 WHERE id = 2"})
    void aChildWaitsForAParentThatWasMovedAndThenGivenUp(String removal) {
        sql.run("BEGIN; SET CONSTRAINTS ALL IMMEDIATE");
        repeat("UPDATE p SET tag = tag + 1");
        sql.run(removal);
        repeat("UPDATE p SET tag = tag + 1");
        try (Sql other = Sql.on(database)) {
            other.run("SET lock_timeout = 20; INSERT INTO t VALUES (8, 1)");
            assertThat(other.error("INSERT INTO t VALUES (9, 2)").state().code())
                    .isEqualTo("55P03");
        }
    }

    private void repeat(String change) {
        for (int round = 0; round < 50; round++) {
            sql.run(change);
        }
    }

    private static List<String> changes(SplittableRandom random) {
        return random.ints(random.nextInt(80), 0, CHANGES.size())
                .mapToObj(
                        choice ->
                                Pattern.compile("#")
                                        .matcher(CHANGES.get(choice))
                                        .replaceAll(hole -> Integer.toString(random.nextInt(8))))
                .toList();
    }

    private long peakVersionBytes(String change, int rounds) {
        AtomicLong versionBytes =
                FieldSupport.EXTRACTION.fieldValue(
                        "bytes", AtomicLong.class, database.engine().store().cache().versionHeap());
        long peak = 0;
        for (int round = 0; round < rounds; round++) {
            sql.run(change);
            peak = Math.max(peak, versionBytes.get());
        }
        return peak;
    }

    private long storedRows() {
        TableDef table = (TableDef) sql.session().catalog().find(new QualifiedName("public", "t"));
        return database.engine().store().structures().table(table.storeId()).estimatedRows();
    }
}
