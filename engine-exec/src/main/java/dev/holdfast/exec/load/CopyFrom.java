package dev.holdfast.exec.load;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.write.WriteContext;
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
        RowReader.Opener source,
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
    public Result run(WriteContext context) {
        context.tables().requireWritable("COPY FROM");
        context.tables().lockRows(table);
        try (RowReader input = source.open(context)) {
            return new Result("COPY", new CopyFromRun(this, input, context).run(), null);
        }
    }
}
