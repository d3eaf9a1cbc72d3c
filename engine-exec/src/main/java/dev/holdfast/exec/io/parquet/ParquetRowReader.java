package dev.holdfast.exec.io.parquet;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.DivisibleReader;
import dev.holdfast.exec.io.FilePart;
import dev.holdfast.exec.io.FirstFailure;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows of a Parquet file, in order. Those of a large file are decoded ahead, on other threads.
 */
final class ParquetRowReader implements DivisibleReader {
    /**
     * More would only wait for the statement. No core is kept for the statement itself: it has no
     * rows while one thread unpacks the first pages of a row group, unless another has done that
     * earlier.
     */
    private static final int MAX_THREADS = 3;

    /** Up to this many rows, a thread costs more than it saves. */
    private static final int FEW_ROWS = 8192;

    private final InputFile source;
    private final ReadContext context;
    private final Arena arena;
    private final List<ColumnDef> columns;
    private final List<SqlType> types;

    /** One source for each reader, in turn. Each gives null at the end of a row group. */
    private final List<Supplier<@Nullable InputBatch>> sources = new ArrayList<>();

    private int rowGroups;
    private final RowGroupReader first;
    private final int readers;
    private @Nullable ParquetInput input;
    private int group;

    private ParquetRowReader(InputFile file, ReadContext context, Arena arena) {
        ParquetInput opened = new ParquetInput(file, arena);
        this.source = file;
        this.context = context;
        this.arena = arena;
        this.input = opened;
        this.columns = opened.columns();
        this.rowGroups = opened.rowGroups();
        this.readers =
                readsAhead(opened) ? opened.readers(Math.min(MAX_THREADS, Tasks.threads())) : 1;
        this.first = new RowGroupReader(opened, columns, readers, context, arena);
        this.types = first.types();
    }

    private static boolean readsAhead(ParquetInput file) {
        return file.rows() > FEW_ROWS && Tasks.threads() > 1;
    }

    private void start(ParquetInput opened) {
        if (!readsAhead(opened)) {
            sources.add(onThisThread(opened, first));
            return;
        }
        for (int i = 0; i < readers; i++) {
            RowGroupReader reader =
                    i == 0 ? first : new RowGroupReader(opened, columns, readers, context, arena);
            RowGroupThread thread = new RowGroupThread(opened, reader, i, readers, arena);
            sources.add(() -> thread.next(context));
        }
    }

    /**
     * It has an arena of its own, so that a load of many files holds only the one that it reads.
     */
    static RowReader open(InputFile file, ReadContext context) {
        Arena arena = context.vectors().arena();
        context.arena().onClose(arena::close);
        return new ParquetRowReader(file, context, arena);
    }

    @Override
    public List<ColumnDef> columns() {
        return columns;
    }

    @Override
    public List<SqlType> types() {
        return types;
    }

    @Override
    public List<String> fieldNames() {
        return columns.stream().map(ColumnDef::name).toList();
    }

    @Override
    public boolean fillsDefaults() {
        return false;
    }

    @Override
    public void readAll(int threads, Sink sink) {
        ParquetInput file = Objects.requireNonNull(input);
        int workers = file.readers(threads);
        FirstFailure failure = new FirstFailure();
        AtomicInteger groups = new AtomicInteger(group);
        Tasks.runAll(
                workers,
                worker -> {
                    int part = rowGroups;
                    try (Arena own = context.vectors().arena()) {
                        RowGroupReader reader =
                                new RowGroupReader(file, columns, workers, context, own);
                        Batch values = reader.newBatch(own);
                        while (!failure.exists() && (part = groups.getAndIncrement()) < rowGroups) {
                            reader.seek(file.firstRow(part));
                            for (InputBatch rows;
                                    (rows = reader.read(values, Batch.DEFAULT_ROWS)) != null; ) {
                                context.checkInterrupts();
                                file.countRows(rows.values().size());
                                sink.accept(worker, rows);
                            }
                        }
                    } catch (RuntimeException | Error e) {
                        failure.add(part, e);
                    }
                });
        failure.throwIfAny();
    }

    @Override
    public @Nullable InputBatch next() {
        if (input != null && sources.isEmpty()) {
            start(input);
        }

        for (; input != null && group < rowGroups; group++) {
            context.checkInterrupts();
            InputBatch batch = sources.get(group % sources.size()).get();
            if (batch != null) {
                input.countRows(batch.values().size());
                return batch;
            }
        }
        return null;
    }

    @Override
    public Rereader rereader() {
        // Not this reader, which holds the file's footer.
        InputFile file = source;
        return (lines, later) -> new ChosenParquetRows(file, lines, later);
    }

    /** A part's places are those of row groups, which need no guess. */
    @Override
    public FilePart measure(long from, long to, boolean exact) {
        ParquetInput file = Objects.requireNonNull(input);
        int start = exact ? (int) from : file.rowGroupNear(from);
        int end = file.rowGroupNear(to);
        return end == rowGroups
                ? new FilePart(start, FilePart.END, 1, 0)
                : new FilePart(start, end, 1, file.firstRow(end) - file.firstRow(start));
    }

    @Override
    public DivisibleReader part(FilePart part) {
        group = (int) part.start();
        rowGroups = (int) Math.min(rowGroups, part.end());
        return this;
    }

    @Override
    public byte[] landmarks() {
        return new byte[0];
    }

    @Override
    public Rereader rereader(byte[] landmarks) {
        return rereader();
    }

    @Override
    public void close() {
        input = null;
        sources.clear();
        arena.close();
    }

    private Supplier<@Nullable InputBatch> onThisThread(ParquetInput file, RowGroupReader reader) {
        Batch values = reader.newBatch(arena);
        return () -> {
            if (reader.position() == file.firstRow(group)) {
                reader.seek(reader.position());
            }
            return reader.read(values, Batch.DEFAULT_ROWS);
        };
    }
}
