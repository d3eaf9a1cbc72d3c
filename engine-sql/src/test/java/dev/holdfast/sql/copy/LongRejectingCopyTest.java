package dev.holdfast.sql.copy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.Database;
import dev.holdfast.Holdfast;
import dev.holdfast.Session;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Folder;
import dev.holdfast.testing.Sql;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Inputs that are long enough to be settled many batches at a time. */
class LongRejectingCopyTest {
    /** The stretches of a good input end after 1 and 17 batches. */
    private static final int ROWS = 22 * Batch.DEFAULT_ROWS + 7;

    private static final int PARENTS = 50;

    /** A line of the file. A null has an empty field. */
    private record Row(int id, Integer code, int parent, int qty) {
        String fields() {
            return id + "," + Objects.toString(code, "") + "," + parent + "," + qty;
        }
    }

    @Property(tries = 4, seed = "6", shrinking = ShrinkingMode.OFF)
    void stretchesRejectWhatOneRowAtATimeWould(@ForAll long seed, @ForAll boolean arrow) {
        List<Row> rows = mostlyGoodRows(new Random(seed));
        try (Folder folder = Folder.create();
                SqlDatabase database = SqlDatabase.inMemory(seed % 2 == 0 ? Sql.MEMORY : 48 << 20);
                Sql sql = Sql.on(database)) {
            sql.run(
                    "CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p SELECT generate_series(1, "
                            + PARENTS
                            + ")");
            sql.run(
                    "CREATE TABLE t (id int PRIMARY KEY, code text UNIQUE, parent int REFERENCES p, qty int CHECK (qty > 0))");
            String file =
                    folder.write(
                            "t.csv",
                            rows.stream()
                                    .map(row -> row.fields() + "\n")
                                    .collect(Collectors.joining()));
            if (arrow) {
                sql.run(
                        "CREATE TABLE raw (id int, code text, parent int, qty int); COPY raw FROM '"
                                + file
                                + "' (FORMAT csv); COPY raw TO '"
                                + file
                                + "' (FORMAT arrow)");
            }
            long stored =
                    sql.run(
                                    "COPY t FROM '"
                                            + file
                                            + "' (FORMAT "
                                            + (arrow ? "arrow" : "csv")
                                            + ", ON_ERROR reject, REJECT_TABLE bad)")
                            .count();
            List<String> kept = new ArrayList<>();
            List<String> violations = judgeOneAtATime(rows, kept);
            assertThat(
                            sql.rows(
                                    "SELECT line || ' ' || constraint_name || ' ' || array_to_string(column_values, ',') || ' ' || array_to_string(fields, ',', '') FROM bad"))
                    .isEqualTo(violations);
            assertThat(
                            sql
                                    .rows(
                                            "SELECT id || ',' || coalesce(code, '') || ',' || parent || ',' || qty FROM t")
                                    .stream()
                                    .sorted()
                                    .toList())
                    .isEqualTo(kept.stream().sorted().toList());
            assertThat(stored).isEqualTo(kept.size());
            assertThat(database.verify().problems()).isEmpty();
        }
    }

    /** If each row were compared with all that share its key, this would take hours. */
    @ParameterizedTest
    @ValueSource(strings = {"p", "t"})
    void manyOrphansMayShareOneKeyWithTheRowThatIsKept(String parent) {
        int good = 17 * Batch.DEFAULT_ROWS;
        int orphans = 60_000;
        try (Folder folder = Folder.create();
                SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            sql.run(
                    "CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE t (id int PRIMARY KEY, up int REFERENCES "
                            + parent
                            + ")");
            String file =
                    folder.write(
                            "t.csv",
                            IntStream.rangeClosed(1, good)
                                            .mapToObj(id -> id + ",\n")
                                            .collect(Collectors.joining())
                                    + "0,-1\n".repeat(orphans)
                                    + "0,\n".repeat(orphans));
            assertThat(sql.run("COPY t FROM '" + file + "' (FORMAT csv, ON_ERROR reject)").count())
                    .isEqualTo(good + 1);
            assertThat(sql.row("SELECT count(*) FROM t WHERE id = 0 AND up IS NULL"))
                    .isEqualTo("1");
        }
    }

    @Test
    void theLimitIsReportedBeforeALaterFaultOfTheFile() {
        try (Folder folder = Folder.create();
                SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            sql.run("CREATE TABLE t (id int PRIMARY KEY)");
            String file =
                    folder.write(
                            "t.csv",
                            IntStream.range(0, 4 * Batch.DEFAULT_ROWS)
                                            .mapToObj(
                                                    n ->
                                                            (n == 2 * Batch.DEFAULT_ROWS
                                                                                    || n
                                                                                            == 3
                                                                                                    * Batch
                                                                                                            .DEFAULT_ROWS
                                                                            ? 0
                                                                            : n)
                                                                    + "\n")
                                            .collect(Collectors.joining())
                                    + "\"open");
            assertThat(
                            sql.error(
                                    "COPY t FROM '"
                                            + file
                                            + "' (FORMAT csv, ON_ERROR reject, REJECT_LIMIT 1)"))
                    .hasMessageContaining("REJECT_LIMIT");
            assertThat(sql.row("SELECT count(*) FROM t")).isEqualTo("0");
        }
    }

    @Test
    void triggersHearOfTheKeptRowsOnly() {
        int rows = 3 * Batch.DEFAULT_ROWS;
        List<Object> heard = new ArrayList<>();
        try (Folder folder = Folder.create();
                Database database = Holdfast.inMemory();
                Session session = database.session()) {
            database.registerTrigger(
                    "note",
                    (same, oldRows, newRows) -> {
                        for (int row = 0; row < newRows.getRowCount(); row++) {
                            heard.add(newRows.getVector("id").getObject(row));
                        }
                        return Map.of();
                    });
            session.execute(
                    "CREATE TABLE t (id int PRIMARY KEY); CREATE CONSTRAINT TRIGGER noted AFTER INSERT OR DELETE ON t FOR EACH ROW EXECUTE FUNCTION note()");
            String file =
                    folder.write(
                            "t.csv",
                            IntStream.range(0, rows)
                                            .mapToObj(id -> id + "\n")
                                            .collect(Collectors.joining())
                                    + "7\nunreadable\n");
            session.execute("COPY t FROM '" + file + "' (FORMAT csv, ON_ERROR reject)");
        }
        assertThat(heard).isEqualTo(IntStream.range(0, rows).boxed().toList());
    }

    /**
     * One row in a hundred is spoilt, as are those at the edges of batches and a burst somewhere.
     */
    private static List<Row> mostlyGoodRows(Random random) {
        int burst = Batch.DEFAULT_ROWS + random.nextInt(ROWS);
        List<Row> rows = new ArrayList<>();
        for (int n = 0; n < ROWS; n++) {
            boolean spoilt =
                    random.nextInt(100) == 0
                            || (n + 1) % Batch.DEFAULT_ROWS < 2
                            || (n >= burst && n < burst + 2 * Batch.DEFAULT_ROWS);
            int ways = spoilt ? 1 + random.nextInt(15) : 0;
            int id = (ways & 1) == 0 ? n : near(n, random);
            int code = (ways & 2) == 0 ? n : near(n, random);
            rows.add(
                    new Row(
                            id,
                            code % 10 == 0 ? null : code,
                            (ways & 4) == 0 ? 1 + n % PARENTS : -n,
                            ways == 8 || ways == 15 ? 0 : 1));
        }
        return rows;
    }

    /** The key of a neighbour, or of any earlier row. */
    private static int near(int n, Random random) {
        return random.nextBoolean() ? n - 2 + random.nextInt(5) : random.nextInt(n + 1);
    }

    private static List<String> judgeOneAtATime(List<Row> rows, List<String> kept) {
        Set<Integer> ids = new HashSet<>();
        Set<Integer> codes = new HashSet<>();
        List<Integer> rejected = new ArrayList<>();
        for (int n = 0; n < rows.size(); n++) {
            Row row = rows.get(n);
            if (broken(row, ids, codes).isEmpty()) {
                ids.add(row.id);
                codes.add(row.code);
                kept.add(row.fields());
            } else {
                rejected.add(n);
            }
        }
        return rejected.stream()
                .flatMap(
                        n ->
                                broken(rows.get(n), ids, codes).stream()
                                        .map(
                                                rule ->
                                                        (n + 1)
                                                                + " "
                                                                + rule
                                                                + " "
                                                                + rows.get(n).fields()))
                .toList();
    }

    private static List<String> broken(Row row, Set<Integer> ids, Set<Integer> codes) {
        List<String> rules = new ArrayList<>();
        if (row.qty <= 0) {
            rules.add("t_qty_check " + row.qty);
        }
        if (ids.contains(row.id)) {
            rules.add("t_pkey " + row.id);
        }
        if (row.code != null && codes.contains(row.code)) {
            rules.add("t_code_key " + row.code);
        }
        if (row.parent < 1) {
            rules.add("t_parent_fkey " + row.parent);
        }
        return rules;
    }
}
