package dev.holdfast.durability;

import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.io.IOException;
import java.nio.file.Path;

/**
 * A child process that commits from several threads, and prints each commit that has returned,
 * until it is killed.
 */
public final class TransferLoop {
    static final int WRITERS = 3;

    /** How many of an account's last transactions keep their rows. */
    static final int KEPT = 20;

    private TransferLoop() {}

    static void create(Sql sql) {
        sql.run("CREATE TABLE account (id int PRIMARY KEY, last int NOT NULL)");
        sql.run(
                "CREATE TABLE entry (account int REFERENCES account, number int, part int, note text, PRIMARY KEY (account, number, part))");
        sql.run("INSERT INTO account SELECT g, 0 FROM generate_series(1, " + WRITERS + ") g");
    }

    /** How many rows a transaction inserts. Some are too large for a log frame. */
    static int parts(int number) {
        return number % 16 == 0 ? 3000 : 1 + number % 5;
    }

    public static void main(String[] arguments) throws IOException {
        SqlDatabase database = SqlDatabase.open(Path.of(arguments[0]), 64 << 20);
        for (int account = 1; account <= WRITERS; account++) {
            int own = account;
            Thread writer = new Thread(() -> commitForEver(Sql.on(database), own));
            writer.setUncaughtExceptionHandler(
                    (thread, failure) -> {
                        failure.printStackTrace(System.out);
                        Runtime.getRuntime().halt(1);
                    });
            writer.start();
        }
        // The input ends if the test dies first.
        System.in.readAllBytes();
        Runtime.getRuntime().halt(0);
    }

    private static void commitForEver(Sql sql, int account) {
        for (int number =
                        Integer.parseInt(sql.row("SELECT last FROM account WHERE id = $1", account))
                                + 1;
                ;
                number++) {
            sql.run("BEGIN");
            sql.run(
                    "INSERT INTO entry SELECT $1, $2, g, repeat('x', 800) FROM generate_series(1, $3) g",
                    account,
                    number,
                    parts(number));
            sql.run("DELETE FROM entry WHERE account = $1 AND number = $2", account, number - KEPT);
            sql.run("UPDATE account SET last = $2 WHERE id = $1", account, number);
            sql.run("COMMIT");
            System.out.println(account + " " + number);
            if (number % 7 == account) {
                sql.run("CHECKPOINT");
            }
        }
    }
}
