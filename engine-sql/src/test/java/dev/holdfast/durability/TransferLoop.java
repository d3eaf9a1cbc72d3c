package dev.holdfast.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;

/**
 * Writers of numbered transactions, and changes of their table's indexes beside them. As a child
 * process it prints each commit that has returned, until it is killed.
 */
public final class TransferLoop {
    static final int WRITERS = 3;

    /** Less than the rows take, so that uncommitted pages are evicted. */
    static final long MEMORY = 24 << 20;

    /** How many of an account's last transactions keep their rows. */
    private static final int KEPT = 20;

    private static final List<String> CHORES =
            List.of(
                    "CREATE UNIQUE INDEX IF NOT EXISTS by_part ON entry (part, number, account)",
                    "ALTER TABLE entry DROP CONSTRAINT IF EXISTS apart",
                    "ALTER TABLE entry ADD CONSTRAINT apart EXCLUDE USING gist (number WITH =, account WITH =, span WITH &&)",
                    "CREATE UNIQUE INDEX IF NOT EXISTS by_note ON entry (account, lower(span), left(note, 3)) WHERE part > 1",
                    "VACUUM entry",
                    "DROP INDEX IF EXISTS by_part",
                    "CHECKPOINT",
                    "DROP INDEX IF EXISTS by_note");

    private TransferLoop() {}

    static void create(Sql sql) {
        sql.run("CREATE TABLE account (id int PRIMARY KEY, last int NOT NULL)");
        sql.run(
                "CREATE TABLE entry (account int REFERENCES account, number int, part int, span int8range, note text,"
                        + " PRIMARY KEY (account, number, part), EXCLUDE USING gist (account WITH =, span WITH &&))");
        sql.run("INSERT INTO account SELECT g, 0 FROM generate_series(1, " + WRITERS + ") g");
    }

    /** Commits an account's next transaction, and returns its number. */
    static int commitNext(Sql sql, int account) {
        return untilItFits(sql, () -> tryNext(sql, account));
    }

    private static int tryNext(Sql sql, int account) {
        int number = last(sql, account) + 1;
        sql.run("BEGIN");
        sql.run(
                "INSERT INTO entry SELECT $1, $2, g, int8range($2 * 10000 + g, $2 * 10000 + g + 1), repeat('x', 800) FROM generate_series(1, $3) g",
                account,
                number,
                parts(number));
        sql.run("DELETE FROM entry WHERE account = $1 AND number = $2", account, number - KEPT);
        sql.run(
                "UPDATE entry SET note = repeat(chr(97 + $2 % 26), 800) WHERE account = $1 AND number = $2 - 2",
                account, number);
        // Steps that leave nothing, and enough of them for the transaction to forget some.
        for (int step = 0; number % 5 == 0 && step < 12; step++) {
            sql.run("INSERT INTO entry VALUES ($1, 0, 0, '[0,1)', 'passing')", account);
            sql.run("UPDATE account SET last = -$2 WHERE id = $1", account, step);
            sql.run("DELETE FROM entry WHERE account = $1 AND number = 0 AND part = 0", account);
        }
        sql.run("UPDATE account SET last = $2 WHERE id = $1", account, number);
        sql.run("COMMIT");
        return number;
    }

    /** Builds or drops an index, packs the table, or takes a checkpoint. */
    static void doChore(Sql sql, int turn) {
        untilItFits(sql, () -> sql.run(CHORES.get(turn % CHORES.size())));
    }

    /**
     * Requires an account's acknowledged transactions, at most one more, and each whole. Returns
     * the last.
     */
    static int requireWhole(Sql sql, int account, int acknowledged) {
        int last = last(sql, account);
        assertThat(last).isBetween(acknowledged, acknowledged + 1);
        List<String> expected = new ArrayList<>();
        for (int number = Math.max(1, last - KEPT + 1); number <= last; number++) {
            char letter = number + 2 > last ? 'x' : (char) ('a' + (number + 2) % 26);
            expected.add(
                    number
                            + "|"
                            + parts(number)
                            + "|"
                            + 800 * parts(number)
                            + "|"
                            + letter
                            + "|"
                            + letter);
        }
        assertThat(
                        sql.rows(
                                "SELECT number, count(*), sum(length(note)), min(left(note, 1)), max(right(note, 1)) FROM entry WHERE account = $1 GROUP BY number ORDER BY number",
                                account))
                .isEqualTo(expected);
        return last;
    }

    public static void main(String[] arguments) throws IOException {
        SqlDatabase database = SqlDatabase.open(Path.of(arguments[0]), MEMORY);
        Thread.setDefaultUncaughtExceptionHandler(
                (thread, failure) -> {
                    failure.printStackTrace(System.out);
                    Runtime.getRuntime().halt(1);
                });
        for (int account = 1; account <= WRITERS; account++) {
            int own = account;
            repeat(database, (sql, turn) -> System.out.println(own + " " + commitNext(sql, own)));
        }
        repeat(database, TransferLoop::doChore);
        // The input ends if the test dies first.
        System.in.readAllBytes();
        Runtime.getRuntime().halt(0);
    }

    private static void repeat(SqlDatabase database, ObjIntConsumer<Sql> step) {
        Sql sql = Sql.on(database);
        new Thread(
                        () -> {
                            for (int turn = 0; ; turn++) {
                                step.accept(sql, turn);
                            }
                        })
                .start();
    }

    /** The large batches of all threads together may be more than the budget. */
    private static <T> T untilItFits(Sql sql, Supplier<T> work) {
        for (int attempt = 1; ; attempt++) {
            try {
                return work.get();
            } catch (SqlException e) {
                if (e.state() != SqlState.OUT_OF_MEMORY || attempt == 1000) {
                    throw e;
                }
                sql.run("ROLLBACK");
                LockSupport.parkNanos(attempt * 1_000_000L);
            }
        }
    }

    /** How many rows a transaction inserts. Some are too large for a log frame. */
    private static int parts(int number) {
        return number % 16 == 0 ? 3000 : 1 + number % 5;
    }

    private static int last(Sql sql, int account) {
        return Integer.parseInt(sql.row("SELECT last FROM account WHERE id = $1", account));
    }
}
