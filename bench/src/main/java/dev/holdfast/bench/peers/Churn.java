package dev.holdfast.bench.peers;

import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Whether a small table stays as fast and as small while it is changed a million times. It uses a
 * session without JDBC, so as to ask the store what it holds, and commits do not wait for the disk,
 * which would hide the rest.
 */
@Command(
        name = "churn",
        description =
                "Time and memory over a million one-row changes, and a million deferred checks.")
public final class Churn implements Callable<Integer> {
    private static final int ROWS = 100;
    private static final int PARTS = 10;
    private static final long BUDGET = 2L << 30;
    private static final double MEGABYTE = 1 << 20;

    /** Each statement takes the key of a row. */
    enum Operation {
        UPDATE("UPDATE t SET n = n + 1 WHERE id = $1"),
        UPDATE_INDEXED("UPDATE t SET pid = 1 - pid WHERE id = $1"),
        DELETE_INSERT("DELETE FROM t WHERE id = $1; INSERT INTO t VALUES ($1, 0, 0, 'again')");

        private final String sql;

        Operation(String sql) {
            this.sql = sql;
        }
    }

    @Mixin private RunOptions options = new RunOptions();

    @Option(
            names = "--count",
            description = "How many changes, and checks (default: ${DEFAULT-VALUE}).")
    private int count = 1_000_000;

    @Option(
            names = "--operations",
            split = ",",
            description = "Some of ${COMPLETION-CANDIDATES} (default: all).")
    private List<Operation> operations = List.of(Operation.values());

    @Option(
            names = "--per-commit",
            split = ",",
            description = "Changes in a transaction; 1 is auto-commit (default: ${DEFAULT-VALUE}).")
    private List<Integer> transactionSizes = List.of(1, 1000, 1_000_000);

    @Option(
            names = "--cpu",
            description = "Count the thread's CPU time, for a machine that is busy.")
    private boolean cpuTime;

    @Override
    public Integer call() throws IOException {
        System.out.println(
                "| change | per commit | measure |"
                        + IntStream.rangeClosed(1, PARTS)
                                .mapToObj(part -> " " + part + "/" + PARTS + " |")
                                .collect(Collectors.joining())
                        + "\n| --- | --: | --- |"
                        + " --: |".repeat(PARTS));
        for (Operation operation : operations) {
            for (int size : transactionSizes) {
                onFreshDatabase(session -> churn(session, operation, size));
            }
        }
        System.out.println(
                "\n| pending checks | heap, MB | INSERT, ms | COMMIT, ms |\n| --- | --: | --: | --: |");
        String keys = "SELECT generate_series(1, " + count + ")";
        onFreshDatabase(
                session ->
                        defer(
                                session,
                                "foreign key",
                                "CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE t (id int REFERENCES p INITIALLY DEFERRED)",
                                "INSERT INTO p " + keys));
        onFreshDatabase(
                session ->
                        defer(
                                session,
                                "unique",
                                "CREATE TABLE t (id int UNIQUE INITIALLY DEFERRED, old bool); INSERT INTO t "
                                        + keys
                                        + ", true",
                                "DELETE FROM t WHERE old"));
        return 0;
    }

    private void churn(SqlSession session, Operation operation, int perCommit) {
        run(
                session,
                """
            CREATE TABLE p (id int PRIMARY KEY);
            CREATE TABLE t (id int PRIMARY KEY, pid int REFERENCES p, n int, note text);
            INSERT INTO p VALUES (0), (1)""");
        run(
                session,
                "INSERT INTO t SELECT g, 0, 0, 'note' FROM generate_series(0, "
                        + (ROWS - 1)
                        + ") g");
        List<Prepared> statements = session.prepare(operation.sql, false);
        double[] micros = new double[PARTS];
        double[] heap = new double[PARTS];
        double[] offHeap = new double[PARTS];
        int share = Math.max(1, count / PARTS);
        for (int part = 0; part < PARTS; part++) {
            long start = now();
            for (int i = part * share; i < (part + 1) * share; i++) {
                if (perCommit > 1 && i % perCommit == 0) {
                    run(session, i == 0 ? "BEGIN" : "COMMIT; BEGIN");
                }
                for (Prepared statement : statements) {
                    if (session.execute(statement, List.of(Argument.of(i % ROWS))).count() != 1) {
                        throw new IllegalStateException("a change missed its row");
                    }
                }
            }
            micros[part] = (now() - start) / 1e3 / share;
            heap[part] = liveHeap();
            offHeap[part] = session.database().engine().store().cache().usedBytes() / MEGABYTE;
        }
        run(session, "COMMIT");
        print(
                String.format(
                        Locale.ROOT,
                        "%s | %,d | microseconds each",
                        operation.name().toLowerCase(Locale.ROOT).replace('_', '-'),
                        perCommit),
                micros);
        print(" | | heap, MB", heap);
        print(" | | off the heap, MB", offHeap);
    }

    /**
     * Every row breaks its rule when it is inserted, and {@code mend} puts that right before the
     * commit.
     */
    private void defer(SqlSession session, String title, String schema, String mend) {
        run(session, schema + "; BEGIN");
        double before = liveHeap();
        long start = now();
        run(session, "INSERT INTO t SELECT generate_series(1, " + count + ")");
        long inserting = now() - start;
        double pending = liveHeap() - before;
        run(session, mend);
        start = now();
        run(session, "COMMIT");
        print(title, pending, inserting / 1e6, (now() - start) / 1e6);
    }

    private void onFreshDatabase(Consumer<SqlSession> work) throws IOException {
        try (Scratch scratch = new Scratch(options.directory);
                SqlDatabase database = SqlDatabase.open(scratch.resolve("db"), BUDGET);
                SqlSession session = database.connect()) {
            run(session, "SET synchronous_commit = off");
            work.accept(session);
        }
    }

    private static void run(SqlSession session, String sql) {
        session.prepare(sql, false).forEach(statement -> session.execute(statement, List.of()));
    }

    private long now() {
        return cpuTime
                ? ManagementFactory.getThreadMXBean().getCurrentThreadCpuTime()
                : System.nanoTime();
    }

    private static double liveHeap() {
        ManagementFactory.getMemoryMXBean().gc();
        return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / MEGABYTE;
    }

    private static void print(String title, double... figures) {
        StringJoiner line = new StringJoiner(" | ", "| ", " |").add(title);
        Arrays.stream(figures)
                .forEach(figure -> line.add(String.format(Locale.ROOT, "%,.1f", figure)));
        System.out.println(line);
    }
}
