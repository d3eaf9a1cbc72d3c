package dev.holdfast.cli;

import dev.holdfast.cli.print.Console;
import dev.holdfast.cli.print.OutputFormat;
import dev.holdfast.cli.print.RowPrinter;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.script.ScriptStatement;
import dev.holdfast.sql.session.SqlSession;
import java.io.OutputStream;
import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/** Shows what the statements of a script give. After a failure it asks {@code goesOn}. */
record ScriptOutput(
        Console console,
        SqlSession session,
        OutputFormat format,
        boolean raw,
        BiPredicate<ScriptStatement, SqlException> goesOn)
        implements ScriptRunner.Listener {
    private static final Set<String> COUNTED =
            Set.of("INSERT", "UPDATE", "DELETE", "MERGE", "COPY", "SELECT");

    @Override
    public void notice(ScriptStatement statement, String text) {
        console.tell(statement.place(0) + "NOTICE: " + text);
    }

    @Override
    public OutputStream copyOutput() {
        return console.stdout();
    }

    @Override
    public void help(String text) {
        text.lines().forEach(console::println);
    }

    @Override
    public boolean failed(ScriptStatement statement, SqlException error) {
        console.error(statement, error);
        return goesOn.test(statement, error);
    }

    @Override
    public void result(ScriptStatement statement, Result result) {
        Cursor cursor = result.rows();
        if (cursor != null) {
            try (RowPrinter printer =
                    format.printer(console, cursor.names(), cursor.types(), raw)) {
                for (Batch batch = session.fetch(cursor);
                        batch != null;
                        batch = session.fetch(cursor)) {
                    print(batch, cursor.types(), printer);
                }
                printer.complete();
            }
        } else if (format == OutputFormat.TABLE && !result.tag().isEmpty()) {
            console.println(
                    COUNTED.contains(result.tag())
                            ? result.tag() + " " + result.count()
                            : result.tag());
        }
        console.flush();
    }

    private void print(Batch batch, List<SqlType> types, RowPrinter printer) {
        ZoneId zone = session.settings().zone();
        for (int row = 0; row < batch.size(); row++) {
            @Nullable String[] cells = new String[types.size()];
            for (int column = 0; column < cells.length; column++) {
                Object value = batch.column(column).get(row);
                cells[column] =
                        value == null ? null : ValueText.format(types.get(column), value, zone);
            }
            printer.row(cells);
        }
    }
}
