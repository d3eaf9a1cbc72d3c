package dev.holdfast.durability;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.nio.file.Path;
import java.util.List;

/**
 * A child process that takes a directory or "memory", a budget in MB, and statements. It prints the
 * number of rows or the SQLSTATE of each, and then the problems of the database.
 */
public final class StatementRunner {
    private StatementRunner() {}

    public static void main(String[] arguments) {
        long budget = Long.parseLong(arguments[1]) << 20;
        try (SqlDatabase database =
                arguments[0].equals("memory")
                        ? SqlDatabase.inMemory(budget)
                        : SqlDatabase.open(Path.of(arguments[0]), budget)) {
            SqlSession session = database.connect();
            for (String sql : List.of(arguments).subList(2, arguments.length)) {
                try {
                    System.out.println(
                            count(
                                    session,
                                    session.execute(
                                            session.prepare(sql, false).get(0), List.of())));
                } catch (SqlException e) {
                    System.out.println(e.state().code());
                }
            }
            System.out.println(database.verify().problems());
        }
    }

    private static long count(SqlSession session, Result result) {
        if (result.rows() == null) {
            return Math.max(0, result.count());
        }
        long rows = 0;
        try (Cursor cursor = result.rows()) {
            for (Batch batch = session.fetch(cursor);
                    batch != null;
                    batch = session.fetch(cursor)) {
                rows += batch.size();
            }
        }
        return rows;
    }
}
