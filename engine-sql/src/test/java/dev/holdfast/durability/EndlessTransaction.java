package dev.holdfast.durability;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.Sql;
import java.util.List;

/**
 * A child process that inserts rows one by one in one transaction until that fails, and prints the
 * error and the count.
 */
public final class EndlessTransaction {
    private EndlessTransaction() {}

    public static void main(String[] arguments) {
        try (SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY)) {
            Sql sql = Sql.on(database);
            sql.run("CREATE TABLE t (n int); INSERT INTO t VALUES (1); BEGIN");
            Prepared insert = sql.session().prepare("INSERT INTO t VALUES (2)", false).get(0);
            try {
                for (int i = 0; i < 10_000_000; i++) {
                    sql.session().execute(insert, List.of());
                }
            } catch (SqlException e) {
                System.out.println(e.state().code() + " " + e.detail());
            }
            System.out.println(sql.row("ROLLBACK; SELECT count(*) FROM t"));
        }
    }
}
