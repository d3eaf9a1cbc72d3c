package dev.holdfast.bench.peers;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * Uses of SQL whose cost could grow faster than their size. Each has its own database in memory.
 */
final class GrowthCases {
    /**
     * In the SQL, {@code $n} is the size and {@code $i} the number of the repetition. {@code
     * $between} is BETWEEN nested as deep as the size says. A statement that starts with {@code
     * other:} runs on a second connection.
     *
     * @param size the smaller of the two sizes
     * @param repetitions how often the timed statements run, or {@link #N}
     * @param linear whether the time should grow with the size, or stay the same
     */
    private record Case(
            String name,
            int size,
            int repetitions,
            boolean linear,
            List<String> setup,
            List<String> timed) {}

    /** As many repetitions as the size says. */
    private static final int N = 0;

    private static final String OTHER = "other:";
    private static final String OLD_SNAPSHOT =
            OTHER + "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM t";
    private static final String KEYS =
            "CREATE TABLE t (id int PRIMARY KEY, u int UNIQUE, v int); INSERT INTO t VALUES (1, 0, 0), (2, -1, 0)";
    private static final String FAMILY =
            "CREATE TABLE p (id int PRIMARY KEY); INSERT INTO p VALUES (1); CREATE TABLE t (p int REFERENCES p INITIALLY DEFERRED)";
    private static final String CHILDREN = "INSERT INTO t SELECT 1 FROM generate_series(1, $n)";
    private static final String PERIODS =
            "CREATE TABLE t (id int PRIMARY KEY, r int4range, EXCLUDE USING gist (r WITH &&) INITIALLY DEFERRED)";
    private static final String NEW_TABLE =
            "CREATE TABLE t$i (id serial PRIMARY KEY, p int REFERENCES p, v text UNIQUE CHECK (v <> ''))";

    private static final List<Case> CASES =
            List.of(
                    new Case(
                            "rewrite-key-old-snapshot",
                            5000,
                            N,
                            true,
                            List.of(KEYS, OLD_SNAPSHOT),
                            List.of("UPDATE t SET u = $i WHERE id = 1")),
                    new Case(
                            "rewrite-key-savepoints",
                            5000,
                            N,
                            true,
                            List.of(KEYS, "BEGIN"),
                            List.of("SAVEPOINT s", "UPDATE t SET u = $i WHERE id = 1")),
                    new Case(
                            "replace-parent-deferred",
                            5000,
                            N,
                            true,
                            List.of(FAMILY, "INSERT INTO t VALUES (1)", "BEGIN"),
                            List.of("DELETE FROM p WHERE id = 1", "INSERT INTO p VALUES (1)")),
                    new Case(
                            "rewrite-range-old-snapshot",
                            5000,
                            N,
                            true,
                            List.of(PERIODS, "INSERT INTO t VALUES (1, '[0,1)')", OLD_SNAPSHOT),
                            List.of("UPDATE t SET r = int4range(0, $i + 1) WHERE id = 1")),
                    new Case(
                            "read-hot-neighbour",
                            5000,
                            N,
                            true,
                            List.of(KEYS, OLD_SNAPSHOT),
                            List.of(
                                    "UPDATE t SET v = v + 1 WHERE id = 1",
                                    OTHER + "SELECT v FROM t WHERE id = 2")),
                    new Case(
                            "mend-overlaps",
                            10_000,
                            1,
                            true,
                            List.of(PERIODS, "BEGIN"),
                            List.of(
                                    "INSERT INTO t SELECT g, int4range(0, g) FROM generate_series(1, $n) g",
                                    "UPDATE t SET r = int4range(id, id + 1)",
                                    "COMMIT")),
                    new Case(
                            "skewed-limit",
                            100_000,
                            1000,
                            false,
                            List.of(FAMILY, CHILDREN),
                            List.of("SELECT 1 FROM t WHERE p = 1 LIMIT 1")),
                    new Case(
                            "skewed-exists",
                            100_000,
                            1000,
                            false,
                            List.of(FAMILY, CHILDREN),
                            List.of(
                                    "SELECT 1 FROM p WHERE EXISTS (SELECT 1 FROM t WHERE t.p = p.id)")),
                    new Case(
                            "assertion-sum",
                            100_000,
                            1000,
                            false,
                            List.of(
                                    "CREATE TABLE t (k int, v int); INSERT INTO t SELECT g / 2, g % 2 * 2 - 1 FROM generate_series(0, $n - 1) g",
                                    "CREATE ASSERTION a CHECK (NOT EXISTS (SELECT FROM t GROUP BY k HAVING sum(v) <> 0))"),
                            List.of("INSERT INTO t VALUES ($i, 0)")),
                    new Case(
                            "assertion-reference",
                            100_000,
                            1000,
                            false,
                            List.of(
                                    "CREATE TABLE p AS SELECT g / 2 AS k FROM generate_series(0, $n - 1) g; CREATE TABLE t AS TABLE p",
                                    "CREATE ASSERTION a CHECK (NOT EXISTS (SELECT FROM t WHERE NOT EXISTS (SELECT FROM p WHERE p.k = t.k)))"),
                            List.of("INSERT INTO t VALUES ($i)")),
                    new Case(
                            "any-array",
                            20_000,
                            1,
                            true,
                            List.of(
                                    "CREATE TABLE t AS SELECT g AS v FROM generate_series(1, $n) g"),
                            List.of(
                                    "SELECT count(*) FROM t WHERE v = ANY ((SELECT array_agg(v) FROM t)::int[])")),
                    new Case(
                            "nested-between",
                            6,
                            100,
                            true,
                            List.of("CREATE TABLE t (v int)"),
                            List.of(
                                    "ALTER TABLE t ADD CONSTRAINT c CHECK ($between >= 0)",
                                    "SELECT pg_get_constraintdef(oid) FROM pg_constraint",
                                    "ALTER TABLE t DROP CONSTRAINT c")),
                    new Case(
                            "create-tables",
                            500,
                            N,
                            true,
                            List.of(FAMILY),
                            List.of(NEW_TABLE, "INSERT INTO t$i (v) VALUES ('a')")),
                    new Case(
                            "create-tables-one-transaction",
                            500,
                            N,
                            true,
                            List.of(FAMILY, "BEGIN"),
                            List.of(NEW_TABLE)),
                    new Case(
                            "alter-and-drop-tables",
                            500,
                            N,
                            true,
                            List.of(FAMILY),
                            List.of(
                                    NEW_TABLE,
                                    "ALTER TABLE t$i ADD w int CHECK (w > 0)",
                                    "CREATE TABLE gone (id serial)",
                                    "DROP TABLE gone")));

    private static int databases;

    private GrowthCases() {}

    /** Prints a table of each case's median times at its size and at {@code factor} times that. */
    static void print(int factor, int rounds) throws SQLException {
        System.out.printf(
                Locale.ROOT,
                "%n| case | n | time at n | at %d n | time per step |%n| --- | --: | --: | --: | --: |%n",
                factor);
        for (Case each : CASES) {
            millis(each, each.size * factor);
            double before = median(each, each.size, rounds);
            double after = median(each, each.size * factor, rounds);
            System.out.printf(
                    Locale.ROOT,
                    "| %s | %,d | %s | %s | %s |%n",
                    each.name,
                    each.size,
                    Results.millis(before),
                    Results.millis(after),
                    Results.times(after / before / (each.linear ? factor : 1)));
        }
    }

    private static double median(Case each, int size, int rounds) throws SQLException {
        double[] times = new double[rounds];
        for (int round = 0; round < rounds; round++) {
            times[round] = millis(each, size);
        }
        Arrays.sort(times);
        return times[rounds / 2];
    }

    private static double millis(Case each, int size) throws SQLException {
        String url = "jdbc:holdfast:mem:growth" + databases++;
        try (Connection first = DriverManager.getConnection(url);
                Connection other = DriverManager.getConnection(url)) {
            run(each.setup, size, 0, first, other);
            long start = System.nanoTime();
            for (int i = 1; i <= (each.repetitions == N ? size : each.repetitions); i++) {
                run(each.timed, size, i, first, other);
            }
            return (System.nanoTime() - start) / 1e6;
        }
    }

    private static void run(
            List<String> statements, int size, int repetition, Connection first, Connection other)
            throws SQLException {
        for (String sql : statements) {
            String text =
                    sql.replace(OTHER, "")
                            .replace(
                                    "$between",
                                    sql.contains("$between")
                                            ? "(".repeat(size)
                                                    + "v"
                                                    + " BETWEEN 0 AND 9)::int".repeat(size)
                                            : "")
                            .replace("$n", String.valueOf(size))
                            .replace("$i", String.valueOf(repetition));
            try (Statement statement = (sql.startsWith(OTHER) ? other : first).createStatement()) {
                if (statement.execute(text)) {
                    ResultSet rows = statement.getResultSet();
                    if (!rows.next()) {
                        throw new IllegalStateException("no row from " + text);
                    }
                }
            }
        }
    }
}
