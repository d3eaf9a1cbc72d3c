package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.DivisibleReader;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.format.FileFormat;
import dev.holdfast.exec.load.delivery.TableFile;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * One file of a table, or a part of one, read on the caller's thread. What it learns lets another
 * process read chosen rows again.
 */
public final class SingleFileScan implements AutoCloseable {
    /** Takes the batches in order. They have their folders' values, and the lines of their file. */
    public interface Sink {
        void accept(List<ColumnDef> columns, List<SqlType> types, InputBatch rows);
    }

    private final OpenFile file;
    private final ReadContext context;
    private final @Nullable JoinedBatch carrier;

    /** {@code format} opens the rows, as one from {@link FileFormat#opener} does. */
    public SingleFileScan(
            TableDef table,
            TableFile named,
            ByteSource source,
            ReadOptions options,
            BiFunction<InputFile, ReadContext, RowReader> format,
            ReadContext context) {
        this.context = context;
        this.file =
                new OpenFile(
                        Objects.requireNonNullElse(named.partition(), table),
                        named,
                        source,
                        format,
                        new ColumnMatch(table, options, false),
                        options,
                        context);
        this.carrier =
                file.folderTexts.isEmpty()
                        ? null
                        : new JoinedBatch(file.shape(), options.withFields(), context.vectors());
    }

    /** The window on the partition that the file is named after, if any. */
    public @Nullable TableDef partition() {
        return file.file().partition();
    }

    public RowReader reader() {
        return file.reader;
    }

    /** The columns that the file and its folders give. */
    public List<ColumnDef> columns() {
        return file.columns;
    }

    /** What has been found out about the file's form so far. */
    public List<String> findings() {
        return file.findings();
    }

    public void readAll(Sink sink) {
        file.readAll(1, (worker, rows) -> give(rows, sink));
    }

    /** Reads at least the rows on some lines, by the {@link #landmarks} of an earlier reading. */
    public void readAgain(RoaringBitmap lines, byte[] landmarks, Sink sink) {
        if (!(file.reader instanceof DivisibleReader divisible)) {
            readAll(sink);
            return;
        }
        try (Arena arena = context.vectors().arena();
                RowReader chosen =
                        divisible
                                .rereader(landmarks)
                                .open(lines, new FileContext(context, arena))) {
            for (InputBatch rows = chosen.next(); rows != null; rows = chosen.next()) {
                give(rows, sink);
            }
        } catch (SqlException e) {
            throw OpenFile.naming(file.file(), e);
        }
    }

    /** These three are known after {@link #readAll}. */
    public FileSummary summary() {
        return file.summary(0);
    }

    public long lastLine() {
        return file.lastLine();
    }

    public byte[] landmarks() {
        return file.reader instanceof DivisibleReader divisible
                ? divisible.landmarks()
                : new byte[0];
    }

    @Override
    public void close() {
        file.close();
        if (carrier != null) {
            carrier.close();
        }
    }

    private void give(InputBatch rows, Sink sink) {
        if (carrier != null) {
            carrier.clear();
            carrier.add(rows, file.shape(), 0);
        }
        sink.accept(file.columns, file.types, carrier != null ? carrier : rows);
    }
}
