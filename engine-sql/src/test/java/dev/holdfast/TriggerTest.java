package dev.holdfast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.sql.embed.EmbeddedSession;
import dev.holdfast.sql.embed.ViolationData;
import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Waiting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TriggerTest {
    private static final String ALL = "INSERT OR UPDATE OR DELETE";
    private static final String DEFERRED = "INITIALLY DEFERRED";

    private final Database database = Holdfast.inMemory();
    private final Session session = database.session();
    private final List<String> log = new ArrayList<>();

    @BeforeEach
    void createTable() {
        session.execute("CREATE TABLE t (id int PRIMARY KEY, v text)");
        database.registerTrigger(
                "note",
                (same, oldRows, newRows) -> {
                    for (int row = 0;
                            row < Objects.requireNonNullElse(newRows, oldRows).getRowCount();
                            row++) {
                        log.add(text(oldRows, row) + ">" + text(newRows, row));
                    }
                    return Map.of();
                });
        database.registerTrigger("refuse", (same, oldRows, newRows) -> Map.of(0, "no"));
    }

    @AfterEach
    void close() {
        database.close();
    }

    @Test
    void everyKindOfWriteGivesItsOldAndNewRows(@TempDir Path directory) throws Exception {
        trigger("t", ALL, "", "note");
        Path file = Files.writeString(directory.resolve("rows.csv"), "7,g\n");
        assertThat(fired("INSERT INTO t VALUES (1, 'a'), (2, NULL)"))
                .containsExactly(">1a", ">2null");
        assertThat(fired("UPDATE t SET v = 'b' WHERE id = 1")).containsExactly("1a>1b");
        assertThat(fired("UPDATE t SET id = id * id, v = 'c'"))
                .containsExactly("1b>1c", "2null>4c");
        assertThat(fired("INSERT INTO t VALUES (1, 'x'), (5, 'e') ON CONFLICT DO NOTHING"))
                .containsExactly(">5e");
        assertThat(
                        fired(
                                "INSERT INTO t VALUES (1, 'd'), (6, 'f') ON CONFLICT (id) DO UPDATE SET v = excluded.v"))
                .containsExactlyInAnyOrder("1c>1d", ">6f");
        assertThat(
                        fired(
                                "MERGE INTO t USING (VALUES (1), (4), (9)) s (k) ON id = k WHEN MATCHED AND k = 1 THEN DELETE WHEN MATCHED THEN UPDATE SET v = 'm' WHEN NOT MATCHED THEN INSERT VALUES (k, 'n')"))
                .containsExactlyInAnyOrder("1d>", "4c>4m", ">9n");
        assertThat(fired("COPY t FROM '" + file + "' (FORMAT csv)")).containsExactly(">7g");
        assertThat(fired("DELETE FROM t WHERE id = 7")).containsExactly("7g>");
        assertThat(fired("TRUNCATE t")).isEmpty();
        try (Session other = database.session();
                QueryResult rows = other.query("SELECT 8 AS id, 'h' AS v")) {
            session.append("t", rows);
        }
        assertThat(log).containsExactly(">8h");
    }

    @Test
    void referentialActionsFireTheChildsTriggers() {
        session.execute(
                "CREATE TABLE c (id int REFERENCES t ON UPDATE CASCADE ON DELETE CASCADE); INSERT INTO t VALUES (1); INSERT INTO c VALUES (1)");
        trigger("c", ALL, "", "note");
        assertThat(fired("UPDATE t SET id = 2")).containsExactly("1>2");
        assertThat(fired("DELETE FROM t")).containsExactly("2>");
    }

    @Test
    void whenAndUpdateOfChooseTheRows() {
        session.execute(
                "INSERT INTO t VALUES (1, 'a'), (2, 'b'), (3, NULL), (4, 'd');"
                        + "CREATE CONSTRAINT TRIGGER g AFTER UPDATE OF v ON t FOR EACH ROW WHEN ((old.id, old.v) IS DISTINCT FROM (new.id, new.v) AND old.v IS NOT NULL) EXECUTE FUNCTION note(); ALTER TABLE t ADD w int DEFAULT 0");
        assertThat(fired("UPDATE t SET v = 'b'")).containsExactly("1a0>1b0", "4d0>4b0");
        session.execute("DROP TRIGGER g ON t");
        trigger("t", "UPDATE OF v", "", "note");
        assertThat(fired("UPDATE t SET w = 1")).isEmpty();
        assertThat(fired("UPDATE t SET v = v WHERE id = 1")).containsExactly("1b1>1b1");
    }

    @Test
    void refusalNamesItsRowAndUndoesALargeStatement() {
        session.execute(
                "CREATE CONSTRAINT TRIGGER g AFTER INSERT ON t FOR EACH ROW WHEN (new.id % 20001 = 0) EXECUTE FUNCTION refuse()");
        ViolationException error =
                (ViolationException)
                        error("INSERT INTO t SELECT n, 'x' FROM generate_series(1, 50000) n");
        assertThat(error.sqlState()).isEqualTo("23000");
        assertThat(error.violation())
                .isEqualTo(
                        new ViolationData(
                                "t", "g", List.of("id", "v"), List.of("20001", "x"), 20000));
        assertThat(rows("SELECT count(*) FROM t")).containsExactly("0");
    }

    @Test
    void deferredRowsKeepTheirValuesAndFollowSavepoints() {
        trigger("t", ALL, DEFERRED, "note");
        assertThat(
                        fired(
                                "BEGIN; INSERT INTO t VALUES (1, 'a'); SAVEPOINT s; INSERT INTO t VALUES (2, 'long'); DELETE FROM t; ROLLBACK TO s; INSERT INTO t VALUES (3, 'c'); UPDATE t SET v = 'z' WHERE id = 1; SAVEPOINT s"))
                .isEmpty();
        assertThat(fired("SET CONSTRAINTS t_note IMMEDIATE"))
                .containsExactly(">1a", ">3c", "1a>1z");
        assertThat(fired("DELETE FROM t WHERE id = 3")).containsExactly("3c>");
        assertThat(error("BAD").sqlState()).isEqualTo("42601");
        assertThat(fired("ROLLBACK TO s; COMMIT")).containsExactly(">1a", ">3c", "1a>1z");
    }

    @Test
    void repeatedInsertFiresOncePerRun() {
        trigger("t", "INSERT", "DEFERRABLE", "note");
        session.execute("BEGIN");
        for (int id = 1; id <= 4; id++) {
            session.execute("INSERT INTO t VALUES ($1, 'a')", id);
            assertThat(log).hasSize(Math.min(id, 2));
            if (id == 2) {
                session.execute("SET CONSTRAINTS ALL DEFERRED");
            }
        }
        session.execute("COMMIT");
        assertThat(log).containsExactly(">1a", ">2a", ">3a", ">4a");
    }

    @Test
    void refusalAtTheCommitRollsBack() {
        trigger("t", "INSERT", DEFERRED, "refuse");
        session.execute("BEGIN; INSERT INTO t VALUES (1); SAVEPOINT s");
        assertThat(error("DROP TRIGGER t_refuse ON t").sqlState()).isEqualTo("55006");
        assertThat(error("ROLLBACK TO s; COMMIT").sqlState()).isEqualTo("23000");
        assertThat(error("INSERT INTO t VALUES (1)").sqlState()).isEqualTo("23000");
        assertThat(rows("SELECT id FROM t")).isEmpty();
    }

    @Test
    void foreignKeyStaysWhileItsParentHasTriggersPending() {
        session.execute("CREATE TABLE child (id int CONSTRAINT tied REFERENCES t)");
        trigger("t", "INSERT", DEFERRED, "refuse");
        session.execute("BEGIN; INSERT INTO t VALUES (1)");
        assertThat(error("ALTER TABLE child DROP CONSTRAINT tied").sqlState()).isEqualTo("55006");
    }

    @Test
    void statementThatStartsOverFiresOnce() throws Exception {
        session.execute("INSERT INTO t SELECT n, 'a' FROM generate_series(1, 5000) n");
        trigger("t", "UPDATE", "", "note");
        try (Session other = database.session()) {
            other.execute("BEGIN; UPDATE t SET v = 'b' WHERE id = 5000");
            log.clear();
            CompletableFuture<Long> all =
                    CompletableFuture.supplyAsync(
                            () -> session.execute("UPDATE t SET v = v || 'c'"));
            while (!all.isDone() && !Waiting.isWaiting(((EmbeddedSession) session).internal())) {
                Thread.sleep(1);
            }
            other.execute("COMMIT");
            assertThat(all.get()).isEqualTo(5000);
        }
        assertThat(log).hasSize(5000).endsWith("5000b>5000bc");
    }

    @Test
    void mendsAReferenceBeforeNoActionButAfterRestrict() {
        session.execute(
                "CREATE TABLE c (id int REFERENCES t); CREATE TABLE r (id int REFERENCES t ON DELETE RESTRICT); INSERT INTO t VALUES (0), (1), (2); INSERT INTO c VALUES (1); INSERT INTO r VALUES (2)");
        running(
                "adopt",
                "UPDATE c SET id = 0; UPDATE r SET id = 0 WHERE NOT EXISTS (SELECT 1 FROM t WHERE t.id = r.id)");
        trigger("t", "DELETE", "", "adopt");
        session.execute("DELETE FROM t WHERE id = 1");
        assertThat(rows("SELECT id FROM c")).containsExactly("0");
        assertThat(error("DELETE FROM t WHERE id = 2").sqlState()).isEqualTo("23001");
        running("supply", "INSERT INTO t SELECT id FROM c ON CONFLICT DO NOTHING");
        trigger("c", "INSERT", "", "supply");
        session.execute("INSERT INTO c VALUES (9)");
        assertThat(rows("SELECT id FROM t ORDER BY id")).containsExactly("0", "2", "9");
    }

    @Test
    void movingARowDoesNotHideItFromTheChecksOfItsStatement() {
        session.execute(
                "CREATE TABLE c (k int UNIQUE, id int REFERENCES t, u int UNIQUE DEFERRABLE)");
        running("move", "UPDATE c SET k = k + 10");
        trigger("c", "INSERT", "", "move");
        assertThat(error("INSERT INTO c VALUES (1, 9, 1)").sqlState()).isEqualTo("23503");
        assertThat(error("INSERT INTO c VALUES (1, NULL, 1), (2, NULL, 1)").sqlState())
                .isEqualTo("23505");
    }

    @Test
    void whatATriggerDefersIsJudgedAtTheCommit() {
        session.execute("CREATE TABLE c (id int REFERENCES t INITIALLY DEFERRED)");
        running("orphan", "INSERT INTO c VALUES (9)");
        trigger("t", "INSERT", DEFERRED, "orphan");
        assertThat(error("INSERT INTO t VALUES (1)").sqlState()).isEqualTo("23503");
        assertThat(rows("SELECT id FROM t UNION ALL SELECT id FROM c")).isEmpty();
    }

    @Test
    void cannotEndItsTransactionOrChangeDefinitions() {
        List<String> states = new ArrayList<>();
        AtomicReference<Session> kept = new AtomicReference<>();
        database.registerTrigger(
                "meddle",
                (same, oldRows, newRows) -> {
                    for (String sql :
                            List.of(
                                    "COMMIT",
                                    "ROLLBACK",
                                    "SAVEPOINT s",
                                    "SET CONSTRAINTS ALL IMMEDIATE",
                                    "TRUNCATE t",
                                    "ALTER TABLE t ADD UNIQUE (v)",
                                    "DROP TABLE t",
                                    "INSERT INTO t VALUES (2), (1)")) {
                        states.add(
                                catchThrowableOfType(
                                                HoldfastException.class, () -> same.execute(sql))
                                        .sqlState());
                    }
                    states.add(
                            catchThrowableOfType(HoldfastException.class, session::close)
                                    .sqlState());
                    states.add(
                            catchThrowableOfType(HoldfastException.class, database::close)
                                    .sqlState());
                    same.close();
                    kept.set(same);
                    return Map.of();
                });
        trigger("t", "INSERT", "", "meddle");
        session.execute("BEGIN; INSERT INTO t VALUES (1); COMMIT");
        assertThat(states)
                .containsExactly(
                        "2D000", "2D000", "2D000", "0A000", "0A000", "0A000", "0A000", "23505",
                        "2D000", "2D000");
        assertThat(rows("SELECT id FROM t")).containsExactly("1");
        assertThat(
                        catchThrowableOfType(
                                        HoldfastException.class,
                                        () -> kept.get().execute("SELECT 1"))
                                .sqlState())
                .isEqualTo("08003");
    }

    @Test
    void faultsOfTheFunctionFailTheWrite() {
        trigger("t", "INSERT", "", "f");
        assertThat(error("INSERT INTO t VALUES (1)"))
                .hasMessageContaining("\"f\", which is not registered")
                .extracting(HoldfastException::sqlState)
                .isEqualTo("42883");
        assertThat(session.execute("INSERT INTO t SELECT 1 WHERE false")).isZero();
        Exception cause = new java.io.IOException("gone");
        database.registerTrigger(
                "f",
                (same, oldRows, newRows) -> {
                    throw cause;
                });
        assertThat(error("INSERT INTO t VALUES (1)"))
                .hasCause(cause)
                .extracting(HoldfastException::sqlState)
                .isEqualTo("38000");
        database.registerTrigger("f", (same, oldRows, newRows) -> Map.of(1, "no"));
        assertThat(error("INSERT INTO t VALUES (1)"))
                .hasMessageContaining("index 1 of a batch of 1");
        running("f", "SELECT 1 / 0");
        assertThat(error("INSERT INTO t VALUES (1)").sqlState()).isEqualTo("22012");
        assertThat(rows("SELECT id FROM t")).isEmpty();
    }

    @Test
    void runawayRecursionStopsAtThirtyTwo() {
        AtomicInteger calls = new AtomicInteger();
        database.registerTrigger(
                "again",
                (same, oldRows, newRows) -> {
                    same.execute("INSERT INTO t VALUES ($1)", calls.incrementAndGet());
                    return Map.of();
                });
        for (String timing : List.of("", DEFERRED)) {
            calls.set(0);
            trigger("t", "INSERT", timing, "again");
            assertThat(error("INSERT INTO t VALUES (0)").sqlState()).isEqualTo("54001");
            assertThat(calls).hasValue(32);
            session.execute("DROP TRIGGER t_again ON t");
        }
        assertThat(rows("SELECT id FROM t")).isEmpty();
    }

    @Test
    void definitionsThatCannotWorkAreRefused() {
        String create = "CREATE CONSTRAINT TRIGGER g AFTER ";
        session.execute(
                "CREATE CONSTRAINT TRIGGER kept AFTER UPDATE ON t FOR EACH ROW WHEN (new.v > '') EXECUTE PROCEDURE public.note()");
        Map.ofEntries(
                        Map.entry(
                                create
                                        + "INSERT ON t FOR EACH ROW WHEN (old.id > 0) EXECUTE FUNCTION f()",
                                "42P17"),
                        Map.entry(
                                create
                                        + "DELETE ON t FOR EACH ROW WHEN (new.id > 0) EXECUTE FUNCTION f()",
                                "42P17"),
                        Map.entry(
                                create
                                        + "UPDATE ON t FOR EACH ROW WHEN (id > 0) EXECUTE FUNCTION f()",
                                "42702"),
                        Map.entry(
                                create
                                        + "UPDATE ON t FOR EACH ROW WHEN ((SELECT true)) EXECUTE FUNCTION f()",
                                "0A000"),
                        Map.entry(
                                create + "UPDATE OF x ON t FOR EACH ROW EXECUTE FUNCTION f()",
                                "42703"),
                        Map.entry(
                                create + "INSERT OR INSERT ON t FOR EACH ROW EXECUTE FUNCTION f()",
                                "42601"),
                        Map.entry(
                                create + "INSERT ON t NOT VALID FOR EACH ROW EXECUTE FUNCTION f()",
                                "0A000"),
                        Map.entry(
                                create + "INSERT ON t FOR EACH ROW EXECUTE FUNCTION f(1)", "0A000"),
                        Map.entry(
                                "CREATE CONSTRAINT TRIGGER kept AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION f()",
                                "42710"),
                        Map.entry(
                                create
                                        + "UPDATE ON t FOR EACH ROW WHEN (old.* IS DISTINCT FROM new.*) EXECUTE FUNCTION f()",
                                "0A000"),
                        Map.entry("DROP TRIGGER t_pkey ON t", "42704"),
                        Map.entry("ALTER TABLE t ALTER v TYPE varchar(9)", "0A000"),
                        Map.entry("ALTER TABLE t DROP v", "2BP01"))
                .forEach(
                        (sql, state) -> assertThat(error(sql).sqlState()).as(sql).isEqualTo(state));
        session.execute(
                "DROP TRIGGER IF EXISTS g ON t; DROP TRIGGER IF EXISTS g ON nowhere; ALTER TABLE t DROP v CASCADE");
        assertThat(session.constraints().of("t", Constraint.Kind.TRIGGER)).isEmpty();
    }

    @Test
    void outlastsARestartAndADump(@TempDir Path directory) throws Exception {
        String stored = directory.resolve("db").toString();
        Cli.run(
                "sql",
                stored,
                "-c",
                "CREATE TABLE u (gone int, a int); INSERT INTO u VALUES (0, 1); CREATE CONSTRAINT TRIGGER g AFTER UPDATE OF a OR INSERT ON u INITIALLY DEFERRED FOR EACH ROW WHEN (new.a > 0) EXECUTE FUNCTION \"F\"(); ALTER TABLE u DROP gone; ALTER TABLE u RENAME a TO b");
        String action = " DEFERRABLE INITIALLY DEFERRED FOR EACH ROW WHEN (";
        String dump = Cli.run("dump", stored).out();
        assertThat(dump)
                .contains(
                        "CREATE CONSTRAINT TRIGGER g AFTER INSERT OR UPDATE OF b ON public.u"
                                + action);
        String copy = directory.resolve("copy").toString();
        Cli.run(
                "sql",
                copy,
                "-f",
                Files.writeString(directory.resolve("dump.sql"), dump).toString());
        assertThat(Cli.run("dump", copy).out()).isEqualTo(dump);
        try (Database reopened = Holdfast.open(Path.of(stored));
                Session again = reopened.session()) {
            assertThat(
                            rows(
                                    again,
                                    "SELECT contype, condeferred, conkey, pg_get_constraintdef(oid) FROM pg_constraint WHERE conname = 'g'"))
                    .containsExactly("ttruenullTRIGGER DEFERRABLE INITIALLY DEFERRED");
            assertThat(rows(again, "describe u").get(1))
                    .contains(
                            "TRIGGER AFTER INSERT OR UPDATE OF b" + action,
                            "new.b > 0",
                            "FUNCTION \"F\"()");
            reopened.registerTrigger(
                    "F",
                    (same, oldRows, newRows) ->
                            Map.of(
                                    0,
                                    Objects.requireNonNull(newRows)
                                                    .getSchema()
                                                    .getCustomMetadata()
                                                    .get("table")
                                            + text(newRows, 0)));
            again.execute("INSERT INTO u VALUES (0)");
            assertThat(
                            catchThrowableOfType(
                                            ViolationException.class,
                                            () -> again.execute("INSERT INTO u VALUES (5)"))
                                    .summary())
                    .endsWith(": u5");
        }
    }

    @Test
    void rejectingLoadFiresWithTheRowsThatItKeeps() {
        trigger("t", "INSERT", "", "note");
        List<String> rejects = new ArrayList<>();
        String source =
                "SELECT * FROM (VALUES (1, 'a'), (1, 'b'), (NULL, 'c'), (2, 'd')) s (id, v)";
        try (Session other = database.session()) {
            try (QueryResult rows = other.query(source)) {
                session.append("t", rows, reject -> rejects.add(reject.sqlState()));
            }
            assertThat(log).containsExactly(">1a", ">2d");
            assertThat(rejects).containsExactly("23505", "23502");
        }
    }

    @Test
    void explainListsTheTriggersThatAWriteFires() {
        trigger("t", "DELETE", "", "note");
        assertThat(rows("EXPLAIN DELETE FROM t"))
                .anyMatch(line -> line.contains("t.t_note: TRIGGER AFTER DELETE"));
        assertThat(rows("EXPLAIN INSERT INTO t VALUES (1)"))
                .noneMatch(line -> line.contains("t_note"));
        assertThat(
                        rows(
                                "SELECT constraint_name FROM information_schema.table_constraints WHERE table_name = 't'"))
                .contains("t_pkey")
                .doesNotContain("t_note");
    }

    @Test
    void generatedColumnsAreSeenAndCountAsAssigned() {
        session.execute("CREATE TABLE g (a int, b int GENERATED ALWAYS AS (a * 2) STORED)");
        trigger("g", "INSERT OR UPDATE OF b", "", "note");
        assertThat(fired("INSERT INTO g VALUES (1); UPDATE g SET a = 3"))
                .containsExactly(">12", "12>36");
    }

    @Test
    void movingARowDoesNotHideItFromAnExclusionConstraint() {
        session.execute(
                "CREATE TABLE b (k int UNIQUE, during int4range, EXCLUDE USING gist (during WITH &&) DEFERRABLE)");
        running("move", "UPDATE b SET k = k + 10");
        trigger("b", "INSERT", "", "move");
        assertThat(error("INSERT INTO b VALUES (1, '[1,5)'), (2, '[3,7)')").sqlState())
                .isEqualTo("23P01");
    }

    @Test
    void whatTheTriggerSawIsWhatCommitsUnderContention() throws Exception {
        session.execute(
                "CREATE TABLE n (id int PRIMARY KEY, held int CHECK (held <= 3)); INSERT INTO n VALUES (0, 0), (1, 0); CREATE TABLE c (k int UNIQUE, id int REFERENCES n)");
        database.registerTrigger(
                "count",
                (same, oldRows, newRows) -> {
                    for (int row = 0;
                            row < Objects.requireNonNullElse(newRows, oldRows).getRowCount();
                            row++) {
                        if (oldRows != null) {
                            same.execute(
                                    "UPDATE n SET held = held - 1 WHERE id = $1",
                                    oldRows.getVector("id").getObject(row));
                        }
                        if (newRows != null) {
                            same.execute(
                                    "UPDATE n SET held = held + 1 WHERE id = $1",
                                    newRows.getVector("id").getObject(row));
                        }
                    }
                    return Map.of();
                });
        trigger("c", ALL, "DEFERRABLE", "count");
        List<CompletableFuture<Integer>> writers = new ArrayList<>();
        for (int seed = 0; seed < 3; seed++) {
            Random random = new Random(seed);
            writers.add(
                    CompletableFuture.supplyAsync(
                            () -> churn(random), task -> new Thread(task).start()));
        }
        for (CompletableFuture<Integer> writer : writers) {
            assertThat(writer.get()).isPositive();
        }
        assertThat(rows("SELECT held FROM n ORDER BY id"))
                .isEqualTo(
                        rows(
                                "SELECT (SELECT count(*) FROM c WHERE c.id = n.id) FROM n ORDER BY id"));
        assertThat(rows("SELECT k FROM c GROUP BY k HAVING count(*) > 1")).isEmpty();
    }

    /** Returns how many of its transactions committed. */
    private int churn(Random random) {
        List<String> statements =
                List.of(
                        "INSERT INTO c VALUES (%d, %d)",
                        "INSERT INTO c VALUES (%d, %d) ON CONFLICT (k) DO UPDATE SET id = excluded.id",
                        "DELETE FROM c WHERE k >= %d AND id = %d",
                        "UPDATE c SET k = %d WHERE id = %d AND k < 3",
                        "UPDATE c SET id = 1 - id WHERE k < %d AND id = %d",
                        "SET CONSTRAINTS ALL DEFERRED",
                        "SET CONSTRAINTS ALL IMMEDIATE",
                        "SAVEPOINT s",
                        "ROLLBACK TO s");
        int commits = 0;
        try (Session own = database.session()) {
            for (int round = 0;
                    round < (Boolean.getBoolean("holdfast.long") ? 5000 : 100);
                    round++) {
                try {
                    own.execute("BEGIN; SAVEPOINT s");
                    for (int step = 0; step < 4; step++) {
                        own.execute(
                                statements
                                        .get(random.nextInt(statements.size()))
                                        .formatted(random.nextInt(8), random.nextInt(2)));
                    }
                    own.execute("COMMIT");
                    commits++;
                } catch (HoldfastException e) {
                    assertThat(e.sqlState()).as(e.getMessage()).isIn("23505", "23514", "40P01");
                    own.execute("ROLLBACK");
                }
            }
        }
        return commits;
    }

    private void trigger(String table, String events, String timing, String function) {
        session.execute(
                "CREATE CONSTRAINT TRIGGER "
                        + table
                        + "_"
                        + function
                        + " AFTER "
                        + events
                        + " ON "
                        + table
                        + " "
                        + timing
                        + " FOR EACH ROW EXECUTE FUNCTION "
                        + function
                        + "()");
    }

    private void running(String function, String sql) {
        database.registerTrigger(
                function,
                (same, oldRows, newRows) -> {
                    same.execute(sql);
                    return Map.of();
                });
    }

    private List<String> fired(String sql) {
        log.clear();
        session.execute(sql);
        return List.copyOf(log);
    }

    private HoldfastException error(String sql) {
        return Objects.requireNonNull(
                catchThrowableOfType(HoldfastException.class, () -> session.execute(sql)), sql);
    }

    private List<String> rows(String query) {
        return rows(session, query);
    }

    private static List<String> rows(Session session, String query) {
        List<String> rows = new ArrayList<>();
        try (QueryResult result = session.query(query)) {
            while (result.loadNextBatch()) {
                for (int row = 0; row < result.getVectorSchemaRoot().getRowCount(); row++) {
                    rows.add(text(result.getVectorSchemaRoot(), row));
                }
            }
        }
        return rows;
    }

    private static String text(@Nullable VectorSchemaRoot rows, int row) {
        return rows == null
                ? ""
                : rows.getFieldVectors().stream()
                        .map(vector -> String.valueOf(vector.getObject(row)))
                        .collect(Collectors.joining());
    }
}
