package dev.holdfast.cli.load;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.testing.Findings;
import dev.holdfast.testing.Folder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

class RejectionPropertiesTest {
    private static final String SHOP =
            """
            CREATE TABLE parent (id int PRIMARY KEY, age int CHECK (age >= 0));
            CREATE TABLE child (id bigint PRIMARY KEY, parent_id int REFERENCES parent, ref varchar(8) UNIQUE,
              qty int NOT NULL CHECK (qty > 0), price numeric(4, 2), placed date, note text);
            """;
    private static final String TANGLE =
            """
            CREATE TABLE a (id int PRIMARY KEY, code int UNIQUE, up int REFERENCES a, other int);
            CREATE TABLE b (id int PRIMARY KEY, code int UNIQUE, up int REFERENCES b, other int REFERENCES a);
            ALTER TABLE a ADD FOREIGN KEY (other) REFERENCES b;
            """;

    /** A value that breaks one rule when it is put in a field of a good child row. */
    private record Plant(int field, String value, String rule) {}

    private static final List<Plant> PLANTS =
            List.of(
                    new Plant(0, "0", "child_pkey"),
                    new Plant(0, "", "child_id_not_null"),
                    new Plant(0, "x", "22P02"),
                    new Plant(1, "999", "child_parent_id_fkey"),
                    new Plant(1, "7", "child_parent_id_fkey"),
                    new Plant(1, "3000000000", "22003"),
                    new Plant(2, "r0", "child_ref_key"),
                    new Plant(2, "far too long", "22001"),
                    new Plant(3, "", "child_qty_not_null"),
                    new Plant(3, "0", "child_qty_check"),
                    new Plant(3, "many", "22P02"),
                    new Plant(4, "100.00", "22003"),
                    new Plant(5, "2023-02-29", "22008"),
                    new Plant(6, "a\0b", "22021"));

    private record Row(String table, int line, int id, Integer code, Integer up, Integer other) {
        String csv() {
            return Stream.of(id, code, up, other)
                    .map(value -> Objects.toString(value, ""))
                    .collect(Collectors.joining(",", "", "\n"));
        }
    }

    @Property(tries = 12, seed = "6", shrinking = ShrinkingMode.OFF)
    void exactlyThePlantedViolationsComeBack(@ForAll long seed) {
        Random random = new Random(seed);
        int rows = random.nextInt(5) == 0 ? 2 * Batch.DEFAULT_ROWS + 100 : 1 + random.nextInt(200);
        double share = List.of(0.01, 0.2, 1.0).get(random.nextInt(3));
        List<String> planted = new ArrayList<>(List.of("parent 4 parent_age_check"));
        StringBuilder csv =
                new StringBuilder("id,parent_id,ref,qty,price,placed,note\n0,1,r0,1,,,\n");
        long good = 3;
        for (int id = 1, line = 3; id <= rows; id++) {
            boolean twoLines = random.nextInt(10) == 0;
            List<String> fields =
                    new ArrayList<>(
                            List.of(
                                    "" + id,
                                    "" + (1 + id % 2),
                                    "r" + id,
                                    "5",
                                    "9.99",
                                    "2024-02-29",
                                    "plain"));
            List<String> rules = random.nextDouble() < share ? plant(fields, random) : List.of();
            for (String rule : rules) {
                planted.add("child " + line + " " + rule);
            }
            fields.set(6, twoLines ? "\"" + fields.get(6) + "\n\"\"more\"\"\"" : fields.get(6));
            csv.append(String.join(",", fields)).append('\n');
            good += rules.isEmpty() ? 1 : 0;
            line += twoLines ? 2 : 1;
        }
        try (Folder folder = Folder.create()) {
            folder.write("parent.csv", "id,age\n1,30\n2,40\n7,-1\n");
            folder.write("child.csv", csv.toString());
            Findings found =
                    Findings.of(
                            "check", folder.write("schema.sql", SHOP), folder.root().toString());
            assertThat(found.violations().stream().sorted().toList())
                    .isEqualTo(planted.stream().sorted().toList());
            assertThat(found.accepted()).isEqualTo(good);
        }
    }

    @Property(tries = 60, seed = "6", shrinking = ShrinkingMode.OFF)
    void inACycleKeptRowsBreakNothingAndRejectedRowsListAllThatTheyWouldBreak(@ForAll long seed) {
        Random random = new Random(seed);
        boolean oneKey = random.nextBoolean();
        int keys = 3 + random.nextInt(8);
        List<Row> rows = new ArrayList<>();
        for (String table : List.of("a", "b")) {
            for (int line = 2; line < 2 * keys; line++) {
                rows.add(
                        new Row(
                                table,
                                line,
                                random.nextInt(keys),
                                oneKey ? null : random.nextInt(keys),
                                sometimes(random, keys, 2),
                                sometimes(random, keys, 4)));
            }
        }
        List<String> found = check(rows).violations();
        List<Row> kept =
                rows.stream()
                        .filter(
                                row ->
                                        found.stream()
                                                .noneMatch(
                                                        violation ->
                                                                violation.startsWith(
                                                                        row.table + " " + row.line
                                                                                + " ")))
                        .toList();
        assertThat(found)
                .containsExactlyInAnyOrderElementsOf(
                        rows.stream()
                                .flatMap(
                                        row ->
                                                reported(row, kept, rows).stream()
                                                        .map(
                                                                rule ->
                                                                        row.table + " " + row.line
                                                                                + " " + rule))
                                .toList());
        for (Row row : rows) {
            // With a second key, a row may have to give way to its own parent.
            if (oneKey
                    && broken(row, kept).equals(List.of(row.table + "_pkey"))
                    && row.up == null
                    && row.other == null) {
                assertThat(kept)
                        .anyMatch(
                                first ->
                                        first.table.equals(row.table)
                                                && first.id == row.id
                                                && first.line < row.line);
            }
        }
    }

    @Property(tries = 4, seed = "6", shrinking = ShrinkingMode.OFF)
    void rivalsAreSettledInOrderAcrossBatches(@ForAll long seed) {
        Random random = new Random(seed);
        int keys = Batch.DEFAULT_ROWS * (1 + random.nextInt(40));
        StringBuilder csv = new StringBuilder("id,code\n");
        Set<Integer> ids = new HashSet<>();
        Set<Integer> codes = new HashSet<>();
        Set<Long> rejected = new TreeSet<>();
        for (long line = 2; line < 2.5 * Batch.DEFAULT_ROWS; line++) {
            int id = random.nextInt(keys);
            int code = random.nextInt(keys);
            csv.append(id).append(',').append(code).append('\n');
            if (ids.contains(id) || codes.contains(code)) {
                rejected.add(line);
            } else {
                ids.add(id);
                codes.add(code);
            }
        }
        try (Folder folder = Folder.create()) {
            Findings found =
                    Findings.of(
                            "check",
                            folder.write(
                                    "schema.sql",
                                    "CREATE TABLE t (id int PRIMARY KEY, code int UNIQUE)"),
                            folder.write("t.csv", csv.toString()));
            assertThat(
                            found.json().findValues("line").stream()
                                    .map(line -> line.asLong())
                                    .distinct()
                                    .toList())
                    .isEqualTo(List.copyOf(rejected));
        }
    }

    private static List<String> plant(List<String> fields, Random random) {
        if (random.nextInt(12) == 0) {
            fields.add("extra");
            return List.of("22P04");
        }
        Map<Integer, String> rules = new HashMap<>();
        for (int count = 1 + random.nextInt(3); count > 0; count--) {
            Plant plant = PLANTS.get(random.nextInt(PLANTS.size()));
            fields.set(plant.field, plant.value);
            rules.put(plant.field, plant.rule);
        }
        return List.copyOf(rules.values());
    }

    private static Integer sometimes(Random random, int keys, int oneIn) {
        return random.nextInt(oneIn) == 0 ? Integer.valueOf(random.nextInt(keys + 1)) : null;
    }

    private static Findings check(List<Row> rows) {
        try (Folder folder = Folder.create()) {
            for (String table : List.of("a", "b")) {
                folder.write(
                        table + ".csv",
                        "id,code,up,other\n"
                                + rows.stream()
                                        .filter(row -> row.table.equals(table))
                                        .map(Row::csv)
                                        .collect(Collectors.joining()));
            }
            return Findings.of(
                    "check", folder.write("schema.sql", TANGLE), folder.root().toString());
        }
    }

    private static List<String> broken(Row row, List<Row> kept) {
        List<Row> others =
                kept.stream()
                        .filter(other -> other.table.equals(row.table) && other.line != row.line)
                        .toList();
        List<String> rules = new ArrayList<>();
        if (others.stream().anyMatch(other -> other.id == row.id)) {
            rules.add(row.table + "_pkey");
        }
        if (row.code != null && others.stream().anyMatch(other -> row.code.equals(other.code))) {
            rules.add(row.table + "_code_key");
        }
        if (row.up != null
                && row.up != row.id
                && others.stream().noneMatch(other -> other.id == row.up)) {
            rules.add(row.table + "_up_fkey");
        }
        if (row.other != null
                && kept.stream()
                        .noneMatch(
                                other -> !other.table.equals(row.table) && other.id == row.other)) {
            rules.add(row.table + "_other_fkey");
        }
        return rules;
    }

    /**
     * Beside what it would break among the kept rows, a bad row is told of a key that an earlier
     * bad row has.
     */
    private static Set<String> reported(Row row, List<Row> kept, List<Row> all) {
        Set<String> rules = new TreeSet<>(broken(row, kept));
        if (!kept.contains(row)) {
            List<Row> earlier =
                    all.stream()
                            .filter(other -> other.line < row.line && !kept.contains(other))
                            .toList();
            broken(row, earlier).stream()
                    .filter(rule -> !rule.endsWith("_fkey"))
                    .forEach(rules::add);
        }
        return rules;
    }
}
