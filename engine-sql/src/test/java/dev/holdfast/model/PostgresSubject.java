package dev.holdfast.model;

import dev.holdfast.testing.Postgres;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** PostgreSQL, for which a restart is no more than a rollback. */
final class PostgresSubject implements Subject {
    private final Connection connection;

    PostgresSubject() {
        try {
            connection = Postgres.emptyDatabase();
            try (Statement statement = connection.createStatement()) {
                for (String sql : ValueKind.PRELUDE) {
                    statement.execute(sql);
                }
            }
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public Reply execute(String sql) {
        try (Statement statement = connection.createStatement()) {
            if (!statement.execute(sql)) {
                return new Reply(null, statement.getLargeUpdateCount(), List.of());
            }
            List<List<Integer>> rows = new ArrayList<>();
            for (ResultSet result = statement.getResultSet(); result.next(); ) {
                List<Integer> row = new ArrayList<>();
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    row.add(ValueKind.read(result.getString(column)));
                }
                rows.add(row);
            }
            return new Reply(null, rows.size(), rows);
        } catch (SQLException e) {
            return new Reply(e.getSQLState(), 0, List.of());
        }
    }

    @Override
    public void define(Routine routine) {
        execute(routine.plpgsql());
    }

    @Override
    public void undergo(Step.Event event) {
        execute("ROLLBACK");
    }

    @Override
    public void close() {
        try {
            connection.close();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }
}
