package dev.holdfast.testing;

import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.Prepared;
import dev.holdfast.sql.session.SqlDatabase;
import dev.holdfast.sql.session.SqlSession;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;

/** Runs SQL on a session, with results as text. */
public record Sql(SqlSession session) implements AutoCloseable {
    public static final long MEMORY = 1L << 30;

    /** The count of a change, or the rows of a query with their cells joined by {@code |}. */
    public record Outcome(long count, List<String> rows) {}

    public static Sql on(SqlDatabase database) {
        return new Sql(database.connect());
    }

    /** Runs each statement of the text, and gives the outcome of the last. */
    public Outcome run(String sql, Object... parameters) {
        Outcome outcome = null;
        for (Prepared statement : session.prepare(sql, false)) {
            Result result =
                    session.execute(
                            statement, Arrays.stream(parameters).map(Argument::of).toList());
            outcome =
                    new Outcome(
                            result.count(),
                            result.rows() == null
                                    ? List.of()
                                    : session.guarded(() -> read(result.rows())));
        }
        return outcome;
    }

    public List<String> rows(String sql, Object... parameters) {
        return run(sql, parameters).rows();
    }

    /** The only row of a query. */
    public String row(String sql, Object... parameters) {
        return String.join("\n", rows(sql, parameters));
    }

    /** The error of a statement that must fail. */
    public SqlException error(String sql, Object... parameters) {
        return Objects.requireNonNull(
                catchThrowableOfType(SqlException.class, () -> run(sql, parameters)),
                () -> "no error from " + sql);
    }

    @Override
    public void close() {
        session.close();
    }

    private List<String> read(Cursor cursor) {
        List<String> rows = new ArrayList<>();
        try {
            for (Batch batch = session.fetch(cursor);
                    batch != null;
                    batch = session.fetch(cursor)) {
                for (int row = 0; row < batch.size(); row++) {
                    StringJoiner cells = new StringJoiner("|");
                    for (int column = 0; column < cursor.types().size(); column++) {
                        Object value = batch.column(column).get(row);
                        String text =
                                value == null
                                        ? "NULL"
                                        : ValueText.format(
                                                cursor.types().get(column),
                                                value,
                                                session.settings().zone());
                        cells.add(text.isEmpty() ? "(empty)" : text.replace("\n", "\\n"));
                    }
                    rows.add(cells.toString());
                }
            }
        } finally {
            session.close(cursor);
        }
        return rows;
    }
}
