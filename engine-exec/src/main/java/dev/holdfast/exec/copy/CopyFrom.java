package dev.holdfast.exec.copy;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.input.RowInput;
import dev.holdfast.exec.run.Command;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.run.Result;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * COPY FROM, which stops at the first row that breaks a rule and names its line.
 *
 * @param condition its WHERE, over the table's columns by id
 * @param notices takes what the user is told of skipped rows
 */
public record CopyFrom(
        TableDef table,
        RowInput.Opener source,
        @Nullable Expr condition,
        Tolerance tolerance,
        Consumer<String> notices)
        implements Command {
    /** What becomes of a value that its column's type refuses. */
    public enum OnError {
        STOP,
        IGNORE,
        SET_NULL,
        REJECT
    }

    /** How much is said about the rows that are skipped. */
    public enum Verbosity {
        SILENT,
        DEFAULT,
        VERBOSE
    }

    /** {@code limit} is the most rows that may be skipped. */
    public record Tolerance(OnError onError, long limit, Verbosity verbosity) {}

    @Override
    public Result run(Execution execution) {
        execution.requireWritable("COPY FROM");
        execution.lockRows(table);
        try (RowInput input = source.open(execution)) {
            return new Result("COPY", new Copying(this, input, execution).run(), null);
        }
    }
}
