package dev.holdfast.sql.query;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.testing.LeakCheck;
import dev.holdfast.testing.LongRun;
import dev.holdfast.testing.Postgres;
import dev.holdfast.testing.Sql;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(LeakCheck.class)
class QueryDifferentialTest {
    private static final int SEEDS = 3 * LongRun.FACTOR;
    private static final int QUERIES = 200;

    @Test
    void randomQueriesGiveTheRowsThatPostgresGives() throws SQLException {
        int withRows = 0;
        for (long seed = 1; seed <= SEEDS; seed++) {
            withRows += compare(seed);
        }
        assertThat(withRows).isGreaterThan(SEEDS * QUERIES / 3);
    }

    @Test
    void randomWindowsGiveTheRowsThatPostgresGives() throws SQLException {
        compare(RandomAnalytics::window);
    }

    @Test
    void randomGroupingsGiveTheRowsThatPostgresGives() throws SQLException {
        compare(RandomAnalytics::grouping);
    }

    private static void compare(Function<RandomAnalytics, String> generator) throws SQLException {
        for (long seed = 1; seed <= LongRun.FACTOR; seed++) {
            RandomAnalytics random = new RandomAnalytics(seed);
            try (Connection postgres = Postgres.emptyDatabase();
                    Statement reference = postgres.createStatement();
                    SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                    Sql sql = Sql.on(database)) {
                for (String statement : random.schema()) {
                    reference.execute(statement);
                    sql.run(statement);
                }
                for (int i = 0; i < 2 * QUERIES; i++) {
                    String query = generator.apply(random);
                    assertThat(rows(sql, query))
                            .as("seed %d: %s", seed, query)
                            .isEqualTo(rows(reference, query));
                }
            }
        }
    }

    private static int compare(long seed) throws SQLException {
        RandomQueries random = new RandomQueries(seed);
        int withRows = 0;
        try (Connection postgres = Postgres.emptyDatabase();
                Statement reference = postgres.createStatement();
                SqlDatabase database = SqlDatabase.inMemory(Sql.MEMORY);
                Sql sql = Sql.on(database)) {
            reference.execute("SET jit = off");
            for (String statement : random.schema()) {
                reference.execute(statement);
                sql.run(statement);
            }
            for (int i = 0; i < QUERIES; i++) {
                // Which of two equal numerics a group keeps, 1.0 or 1.00, depends on the plan.
                String query =
                        "SELECT id, k, v, n::numeric(12,2), s FROM (" + random.query() + ") q";
                List<String> expected = rows(reference, query);
                assertThat(rows(sql, query)).as("seed %d: %s", seed, query).isEqualTo(expected);
                withRows += expected.isEmpty() ? 0 : 1;
            }
        }
        return withRows;
    }

    private static List<String> rows(Sql sql, String query) {
        try {
            return sql.rows(query).stream().sorted().toList();
        } catch (SqlException e) {
            throw new AssertionError(e.detail() + " " + query, e);
        }
    }

    private static List<String> rows(Statement statement, String query) throws SQLException {
        List<String> rows = new ArrayList<>();
        try (ResultSet result = statement.executeQuery(query)) {
            while (result.next()) {
                StringJoiner cells = new StringJoiner("|");
                for (int column = 1; column <= result.getMetaData().getColumnCount(); column++) {
                    cells.add(Objects.requireNonNullElse(result.getString(column), "NULL"));
                }
                rows.add(cells.toString());
            }
        }
        return rows.stream().sorted().toList();
    }
}
