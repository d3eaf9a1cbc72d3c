package dev.holdfast.exec.load;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.OpenDataFiles;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.io.OutputRows;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.write.WriteContext;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * COPY TO: the result of a statement, into a file or else into the caller's stream. A file whose
 * name ends in .gz is gzipped.
 */
public record CopyTo(
        Command query,
        Function<List<String>, Format> formatOfColumns,
        @Nullable Path file,
        IntFunction<OutputStream> streamForColumns)
        implements Command {
    /** Writes a result, flushes it and returns the number of its rows. */
    public interface Format {
        long write(OutputRows rows, OutputStream out, ReadContext context) throws IOException;
    }

    @Override
    public Result run(WriteContext context) {
        if (file != null) {
            context.transactionContext().session().requireFileAccess();
        }
        Cursor cursor = query.run(context).rows();
        if (cursor == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("COPY query must have a RETURNING clause");
        }
        // A change that must start over does so before anything is written.
        context.tables().conflicts().requireFresh();
        OutputRows rows = new OutputRows(cursor.names(), cursor.types(), cursor::next);
        Format format = formatOfColumns.apply(rows.names());
        try {
            if (file == null) {
                return new Result(
                        "COPY",
                        format.write(rows, streamForColumns.apply(rows.names().size()), context),
                        null);
            }
            OpenDataFiles.requireSafeToWrite(file);
            try (OutputStream plain = Files.newOutputStream(file);
                    OutputStream out =
                            file.toString().endsWith(".gz")
                                    ? new GZIPOutputStream(plain, 1 << 16)
                                    : plain) {
                return new Result("COPY", format.write(rows, out, context), null);
            }
        } catch (IOException e) {
            throw FileErrors.failed("write", file == null ? "standard output" : file.toString(), e);
        }
    }
}
