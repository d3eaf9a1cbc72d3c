package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.load.delivery.TableFile;
import dev.holdfast.exec.load.delivery.TableFiles;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * One reading of all of a table's files, on several threads and in no order, after which chosen
 * rows can be read again.
 */
public final class FileScan {
    /** Takes the rows. */
    public interface Sink {
        /**
         * Whether the scan may go on to a file that gives these columns. See {@link
         * RowReader#fillsDefaults}.
         */
        boolean takes(List<ColumnDef> columns, boolean fillsDefaults);

        /** As {@link RowReader.Sink}. The lines are those of the table's whole input. */
        void accept(int worker, List<ColumnDef> columns, List<SqlType> types, InputBatch rows);
    }

    /**
     * A file that has been read. Its rows are on the lines above {@code linesBefore}, up to {@code
     * lastLine}.
     */
    record Scanned(
            TableFile file,
            FileShape shape,
            long linesBefore,
            long lastLine,
            RowReader.@Nullable Rereader rereader) {}

    final TableFiles files;
    final ReadOptions options;
    final List<Scanned> scanned = new ArrayList<>();
    List<String> fieldNames = List.of();
    private final List<FileSummary> summaries;
    private long lines;

    /** Rows of small files, which wait until they fill a batch. */
    private @Nullable JoinedBatch waiting;

    FileScan(TableFiles files, ReadOptions options, List<FileSummary> summaries) {
        this.files = files;
        this.options = options;
        this.summaries = summaries;
    }

    /** Returns false if the sink has stopped it. */
    public boolean run(int threads, Sink sink, ReadContext context) {
        summaries.clear();
        @Nullable JoinedBatch[] carriers = new JoinedBatch[threads];
        try (FileOpener opener = new FileOpener(files, options, context)) {
            List<ColumnDef> taken = null;
            for (OpenFile next = opener.next(); next != null; next = opener.next()) {
                try (OpenFile file = next) {
                    boolean fills = file.reader.fillsDefaults();
                    if ((fills || !file.columns.equals(taken))
                            && !sink.takes(file.columns, fills)) {
                        return false;
                    }
                    taken = file.columns;
                    read(file, threads, sink, carriers, context);
                }
            }
            flush(sink);
            return true;
        } finally {
            if (waiting != null) {
                waiting.close();
                waiting = null;
            }
            for (JoinedBatch carrier : carriers) {
                if (carrier != null) {
                    carrier.close();
                }
            }
        }
    }

    /** The line of the last row. */
    public long lastLine() {
        return lines;
    }

    public long rows() {
        return summaries.stream().mapToLong(FileSummary::rows).sum();
    }

    /** The rows that start on some lines, in order. */
    public RowReader.Opener only(RoaringBitmap chosen) {
        return context -> new ChosenRows(this, chosen, context);
    }

    private void read(
            OpenFile file,
            int threads,
            Sink sink,
            @Nullable JoinedBatch[] carriers,
            ReadContext context) {
        FileShape shape = file.shape();
        long before = lines;
        boolean asTheyAre = before == 0 && shape.folderTexts().isEmpty();
        boolean small =
                file.file().size() < InputFile.SAMPLE_BYTES && files.files().size() > threads;
        if (small) {
            file.readAll(1, (worker, rows) -> join(rows, shape, before, sink, context));
        } else {
            file.readAll(
                    threads,
                    (worker, rows) ->
                            sink.accept(
                                    worker,
                                    shape.columns(),
                                    shape.types(),
                                    asTheyAre
                                            ? rows
                                            : carry(
                                                    rows, shape, before, carriers, worker,
                                                    context)));
        }
        if (scanned.isEmpty()) {
            fieldNames = file.reader.fieldNames();
        }
        summaries.add(file.summary(before));
        lines += file.lastLine();
        // What reads a small file again would hold all of it until then.
        scanned.add(
                new Scanned(
                        file.file(), shape, before, lines, small ? null : file.reader.rereader()));
    }

    private void join(
            InputBatch rows, FileShape shape, long linesBefore, Sink sink, ReadContext context) {
        JoinedBatch batch = waiting;
        if (batch == null || !batch.suits(shape)) {
            flush(sink);
            if (batch != null) {
                batch.close();
            }
            batch = new JoinedBatch(shape, false, context.vectors());
            waiting = batch;
        } else if (!batch.hasRoomFor(rows.values().size())) {
            flush(sink);
        }
        batch.add(rows, shape, linesBefore);
    }

    private void flush(Sink sink) {
        JoinedBatch batch = waiting;
        if (batch != null && batch.values().size() > 0) {
            sink.accept(0, batch.columns, batch.types, batch);
            batch.clear();
        }
    }

    /** Gives rows their folders' values, and their lines in the whole input. */
    private static InputBatch carry(
            InputBatch rows,
            FileShape shape,
            long linesBefore,
            @Nullable JoinedBatch[] carriers,
            int worker,
            ReadContext context) {
        JoinedBatch carrier = carriers[worker];
        if (carrier == null || !carrier.suits(shape)) {
            if (carrier != null) {
                carrier.close();
            }
            carrier = new JoinedBatch(shape, false, context.vectors());
            carriers[worker] = carrier;
        }
        carrier.clear();
        carrier.add(rows, shape, linesBefore);
        return carrier;
    }
}
