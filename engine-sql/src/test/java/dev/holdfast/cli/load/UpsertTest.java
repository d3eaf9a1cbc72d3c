package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.testing.Cli;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class UpsertTest {
    private static final String USERS =
            "CREATE TABLE t (id int PRIMARY KEY, code text UNIQUE, qty int CHECK (qty > 0)); INSERT INTO t VALUES (1, 'a', 1), (2, 'b', 1), (3, 'c', 1)";

    private final Folder folder = Folder.create();
    private final String database = folder.path("db");

    @AfterEach
    void removeFiles() {
        folder.close();
    }

    @Test
    void absentColumnsKeepTheirValuesAndOnlyNewRowsTakeDefaults() {
        sql(
                "CREATE TABLE t (id int PRIMARY KEY, n serial, low int NOT NULL DEFAULT 0, high int CHECK (high >= low), span int GENERATED ALWAYS AS (high - low) STORED); INSERT INTO t (id, low, high) VALUES (1, 5, 6), (2, 5, 6), (3, 5, 6)");
        Findings found = upsert("id,high\n1,9\n2,4\n3,6\n4,4\n");
        assertThat(found.violations()).containsExactly("t 3 t_check");
        assertThat(counts(found)).containsExactly(1, 1, 1);
        assertThat(rows("t")).containsExactly("1,1,5,9,4", "2,2,5,6,1", "3,3,5,6,1", "4,4,0,4,4");
    }

    @Test
    void rowsSwapAUniqueValueAndANewRowTakesOneThatALaterLineFrees() {
        sql(USERS);
        assertThat(upsert("id,code\n4,c\n1,b\n2,a\n3,d\n").violations()).isEmpty();
        assertThat(rows("t")).containsExactly("1,b,1", "2,a,1", "3,d,1", "4,c,");
    }

    @Test
    void aRejectedUpdateFreesNothing() {
        sql(USERS);
        assertThat(upsert("id,code,qty\n4,a,1\n1,b,1\n2,c,1\n3,d,0\n").violations())
                .containsExactly(
                        "t 2 t_code_key", "t 3 t_code_key", "t 4 t_code_key", "t 5 t_qty_check");
        assertThat(rows("t")).containsExactly("1,a,1", "2,b,1", "3,c,1");
    }

    @Test
    void ofLinesWithOneKeyTheFirstGoodOneCounts() {
        sql(USERS);
        Findings found = upsert("id,code,qty\n1,b,2\n1,a,1\n1,a,4\n");
        assertThat(counts(found)).containsExactly(0, 0, 1);
        assertThat(found.violations()).contains("t 2 t_code_key", "t 4 t_pkey");
        assertThat(rows("t")).contains("1,a,1");
    }

    @Test
    void aReferencedValueChangesOnlyWithAnActionOrWithoutChildren() {
        sql(
                USERS
                        + "; CREATE TABLE follows (code text REFERENCES t (code) ON UPDATE CASCADE); CREATE TABLE holds (code text REFERENCES t (code)); INSERT INTO follows VALUES ('a'), ('b'); INSERT INTO holds VALUES ('b')");
        assertThat(upsert("id,code\n1,x\n2,y\n3,z\n").violations())
                .containsExactly("t 3 holds_code_fkey");
        assertThat(rows("follows")).containsExactly("b", "x");
    }

    @Test
    void aFolderMeetsTheChildrenAsTheActionsLeftThem() {
        sql(
                USERS
                        + "; CREATE TABLE c (id int PRIMARY KEY, code text REFERENCES t (code) ON UPDATE CASCADE); INSERT INTO c VALUES (1, 'a'), (2, 'b')");
        String day = folder.path("day");
        folder.write("day/t.csv", "id,code\n1,b\n2,a\n");
        folder.write("day/c.csv", "id,code\n1,b\n3,a\n");
        assertThat(Cli.run("load", "--upsert", database, day).out())
                .contains("1 inserted, 2 updated, 1 unchanged");
        assertThat(rows("c")).containsExactly("1,b", "2,a", "3,a");
    }

    @Test
    void aJsonObjectKeepsWhatItOmitsAlsoThroughTheRejectsFile() {
        sql(
                "CREATE TABLE t (id int PRIMARY KEY, n serial, note varchar(9), price numeric(6, 2), qty int CHECK (qty > 0)); INSERT INTO t (id, note, price, qty) VALUES (1, 'x', 1.5, 1), (2, 'y', 2.5, 1)");
        String file =
                folder.write(
                        "in.jsonl",
                        "{\"id\":1,\"note\":null}\n{\"id\":2,\"qty\":-7}\n{\"id\":3}\n");
        Cli.run("load", database, "t", file, "--upsert", "--rejects", folder.path("bad.csv"));
        Cli.run(
                "load",
                database,
                "t",
                folder.write("mended.csv", folder.read("bad.csv").replace("-7", "7")),
                "--upsert");
        assertThat(rows("t")).containsExactly("1,1,,1.50,1", "2,2,y,2.50,7", "3,3,,,");
    }

    @Test
    void theKeyMustExistAndBeInTheFile() {
        sql(USERS + "; CREATE TABLE bare (code text, qty int)");
        String file = folder.write("in.csv", "code,qty\na,5\n");
        assertThat(Cli.run("load", database, "t", file, "--upsert").err())
                .contains("lacks id", "t_code_key");
        assertThat(
                        Cli.run(
                                        "load",
                                        database,
                                        "t",
                                        folder.write("in.jsonl", "{\"qty\":1}\n"),
                                        "--upsert")
                                .err())
                .contains("lacks id");
        assertThat(Cli.run("load", database, "bare", file, "--upsert").err())
                .contains("has no primary key");
        assertThat(Cli.run("load", database, "t", file, "--upsert=other").code()).isEqualTo(2);
        assertThat(Cli.run("load", database, "t", file, "--upsert=t_code_key").code()).isZero();
        assertThat(rows("t")).contains("1,a,5");
    }

    @Test
    void aDryRunGivesTheVerdictAndChangesNoRowOrSequence() {
        sql(
                "CREATE TABLE t (id int PRIMARY KEY, n serial, qty int); INSERT INTO t (id, qty) VALUES (1, 1); CREATE ASSERTION few CHECK (NOT EXISTS (SELECT 1 FROM t WHERE qty > 9)) DEFERRABLE INITIALLY DEFERRED");
        String good = folder.write("good.csv", "id,qty\n1,2\n2,2\n");
        String bad = folder.write("bad.csv", "id,qty\n1,10\n");
        assertThat(Cli.run("load", database, "t", good, "--dry-run").code()).isEqualTo(1);
        assertThat(Cli.run("load", database, "t", good, "--dry-run", "--upsert").out())
                .contains("would load 2 rows (1 inserted, 1 updated, 0 unchanged)");
        assertThat(Cli.run("load", database, "t", bad, "--dry-run", "--upsert").code())
                .isNotZero()
                .isEqualTo(Cli.run("load", database, "t", bad, "--upsert").code());
        sql("INSERT INTO t (id) VALUES (7)");
        assertThat(rows("t")).containsExactly("1,1,1", "7,2,");
    }

    /** A row of the model is its id, two unique values, its parent's id and a quantity. */
    @Test
    void randomLoadsKeepEveryRuleAndRejectNoRowThatWouldFit() {
        int seeds = Boolean.getBoolean("holdfast.long") ? 1500 : 30;
        for (int seed = 0; seed < seeds; seed++) {
            Random random = new Random(seed);
            boolean cyclic = seed % 2 == 0;
            Map<Integer, List<Integer>> before = new TreeMap<>();
            for (int id = 0; id < 8; id++) {
                before.put(id, List.of(id, id, id, random.nextInt(8), 1));
            }
            sql(
                    "DROP TABLE IF EXISTS t, p; CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p SELECT generate_series(0, 10);"
                            + "CREATE TABLE t (id int PRIMARY KEY, a int UNIQUE, b int UNIQUE, up int REFERENCES "
                            + (cyclic ? "t" : "p")
                            + ", qty int CHECK (qty > 0)); INSERT INTO t VALUES "
                            + before.values().stream()
                                    .map(row -> "(" + csv(row) + ")")
                                    .collect(Collectors.joining(",")));
            List<List<Integer>> lines = new ArrayList<>();
            for (int count = 4 + random.nextInt(12); count > 0; count--) {
                int id = random.nextInt(12);
                lines.add(
                        List.of(
                                id,
                                random.nextBoolean() ? id : random.nextInt(14),
                                random.nextInt(4) > 0 ? id : random.nextInt(14),
                                random.nextBoolean() && id < 8
                                        ? before.get(id).get(3)
                                        : random.nextInt(12),
                                random.nextInt(9) == 0 ? 0 : 1 + random.nextInt(2)));
            }
            Findings found =
                    upsert(
                            "id,a,b,up,qty\n"
                                    + lines.stream()
                                            .map(row -> csv(row) + "\n")
                                            .collect(Collectors.joining()));

            Set<Integer> rejected = new TreeSet<>();
            found.json()
                    .get("violations")
                    .forEach(each -> rejected.add(each.get("line").asInt() - 2));
            Map<Integer, List<Integer>> after = new TreeMap<>(before);
            Set<Integer> taken = new HashSet<>();
            int[] expected = new int[3];
            for (int line = 0; line < lines.size(); line++) {
                List<Integer> row = lines.get(line);
                if (!rejected.contains(line)) {
                    assertThat(taken.add(row.get(0))).as("seed %d", seed).isTrue();
                    List<Integer> old = after.put(row.get(0), row);
                    expected[old == null ? 0 : old.equals(row) ? 2 : 1]++;
                }
            }
            assertThat(rows("t"))
                    .as("seed %d", seed)
                    .containsExactlyElementsOf(
                            after.values().stream().map(UpsertTest::csv).toList());
            assertThat(counts(found)).as("seed %d", seed).containsExactly(expected);
            assertThat(obeysRules(after, cyclic)).as("seed %d", seed).isTrue();
            assertThat(found.violations())
                    .as("seed %d", seed)
                    .noneMatch(each -> each.endsWith("40001"));
            for (int line : rejected) {
                Map<Integer, List<Integer>> with = new TreeMap<>(after);
                with.put(lines.get(line).get(0), lines.get(line));
                assertThat(taken.contains(lines.get(line).get(0)) || !obeysRules(with, cyclic))
                        .as("seed %d, row %d", seed, line)
                        .isTrue();
            }
        }
    }

    private static boolean obeysRules(Map<Integer, List<Integer>> table, boolean cyclic) {
        Set<Integer> firsts = new HashSet<>();
        Set<Integer> seconds = new HashSet<>();
        return table.values().stream()
                .allMatch(
                        row ->
                                firsts.add(row.get(1))
                                        && seconds.add(row.get(2))
                                        && (cyclic
                                                ? table.containsKey(row.get(3))
                                                : row.get(3) <= 10)
                                        && row.get(4) > 0);
    }

    private static String csv(List<Integer> row) {
        return row.stream().map(String::valueOf).collect(Collectors.joining(","));
    }

    private static int[] counts(Findings found) {
        return Stream.of("inserted", "updated", "unchanged")
                .mapToInt(name -> found.json().get("tables").get(0).get(name).asInt())
                .toArray();
    }

    private Findings upsert(String text) {
        return Findings.of(
                "load",
                database,
                "t",
                folder.write("in.csv", text),
                "--upsert",
                "--rejects",
                folder.path("bad.csv"));
    }

    private void sql(String script) {
        Cli call = Cli.run("sql", database, "-c", script);
        assertThat(call.code()).as(call.err()).isZero();
    }

    private List<String> rows(String table) {
        return Cli.run(
                        "sql",
                        database,
                        "-c",
                        "COPY (SELECT * FROM " + table + " ORDER BY 1) TO STDOUT (FORMAT csv)")
                .out()
                .lines()
                .filter(line -> !line.startsWith("COPY"))
                .toList();
    }
}
