package dev.holdfast.exec.io.csv;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.DivisibleReader;
import dev.holdfast.exec.io.FilePart;
import dev.holdfast.exec.io.FirstFailure;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowReader;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The rows of a delimited file. */
public final class CsvRowReader implements DivisibleReader {
    /** Opens the stream of a {@link RecordReader} once more. */
    public interface Reopener {
        InputStream open() throws IOException;
    }

    private final RecordReader reader;
    private final Dialect dialect;
    private final RowLayout layout;
    private final List<ColumnDef> columns;
    private final List<SqlType> types;
    private final List<ColumnParser> parsers = new ArrayList<>();
    private final @Nullable Reopener reopener;
    private final ReadContext context;
    private @Nullable ReadAhead batches;
    private @Nullable RowOffsets offsets;

    /** The reader is past any header. */
    public CsvRowReader(
            RecordReader reader,
            Dialect dialect,
            RowLayout layout,
            @Nullable Reopener reopener,
            ReadContext context) {
        this.reader = reader;
        this.dialect = dialect;
        this.layout = layout;
        this.reopener = reopener;
        this.context = context;
        List<ColumnDef> loaded = new ArrayList<>();
        List<SqlType> parsed = new ArrayList<>();
        for (FileColumn column : layout.columns()) {
            loaded.add(column.column());
            parsed.add(column.parsedType());
            parsers.add(new ColumnParser(column, dialect.nullText(), context.zone()));
        }
        this.columns = Collections.unmodifiableList(loaded);
        this.types = Collections.unmodifiableList(parsed);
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
        return layout.withoutHidden(new ArrayList<>(layout.names()));
    }

    @Override
    public boolean fillsDefaults() {
        return dialect.defaultText() != null;
    }

    @Override
    public @Nullable InputBatch next() {
        if (batches == null) {
            batches =
                    new ReadAhead(
                            reader,
                            () -> new ParsedRows(layout, parsers, context.arena()),
                            context);
        }
        for (ParsedRows rows = batches.next(); rows != null; rows = batches.next()) {
            if (rows.records.size > 0) {
                rows.fillDefaults(context);
                return rows;
            }
        }
        return null;
    }

    @Override
    public void readAll(int threads, Sink sink) {
        RowOffsets found = new RowOffsets();
        FirstFailure failure = new FirstFailure();
        AtomicLong parts = new AtomicLong();
        Tasks.runAll(
                threads,
                worker -> {
                    long part = Long.MAX_VALUE - 1;
                    try (Arena arena = context.vectors().arena()) {
                        ParsedRows rows = new ParsedRows(layout, parsers, arena);
                        while (true) {
                            synchronized (reader) {
                                part = parts.getAndIncrement();
                                if (failure.exists() || !take(rows, part, failure)) {
                                    return;
                                }
                            }
                            rows.parse();
                            if (rows.records.size > 0) {
                                rows.fillDefaults(context);
                                found.add(rows.records);
                                sink.accept(worker, rows);
                            }
                            rows.requireNoFailure();
                        }
                    } catch (RuntimeException | Error e) {
                        failure.add(part, e);
                    }
                });
        failure.throwIfAny();
        offsets = found;
    }

    /** A failure is noted before another thread can take up the broken stream. */
    private boolean take(ParsedRows rows, long part, FirstFailure failure) {
        try {
            context.checkInterrupts();
            return rows.take(reader);
        } catch (SqlException e) {
            failure.add(part, e);
            return false;
        }
    }

    @Override
    public @Nullable Rereader rereader() {
        RowOffsets known = offsets;
        Reopener again = reopener;
        reader.releaseBuffer();
        return known == null || again == null
                ? null
                : (lines, later) -> new Rereading(again, known, lines, later);
    }

    @Override
    public @Nullable FilePart measure(long from, long to, boolean exact) {
        return parts().measure(from, to, exact);
    }

    @Override
    public DivisibleReader part(FilePart part) {
        CsvParts parts = parts();
        return new CsvRowReader(
                parts.reader(part), dialect, layout, () -> parts.open(part), context);
    }

    @Override
    public byte[] landmarks() {
        return Objects.requireNonNull(offsets).toBytes();
    }

    @Override
    public Rereader rereader(byte[] landmarks) {
        offsets = RowOffsets.of(landmarks);
        return Objects.requireNonNull(rereader());
    }

    private CsvParts parts() {
        return new CsvParts(reader, Objects.requireNonNull(reopener), context.arena());
    }

    @Override
    public void close() {
        if (batches != null) {
            batches.close();
        }
    }

    private final class Rereading implements RowReader {
        private final ChosenRecords chosen;
        private final ParsedRows rows;
        private final ReadContext later;

        Rereading(Reopener again, RowOffsets known, RoaringBitmap lines, ReadContext later) {
            this.later = later;
            this.rows = new ParsedRows(layout, parsers, later.arena());
            try {
                InputStream in = again.open();
                ByteSource.closeWith(later.arena(), in);
                this.chosen = new ChosenRecords(in, reader, known, lines);
            } catch (IOException e) {
                throw reader.failed(e);
            }
        }

        @Override
        public List<ColumnDef> columns() {
            return CsvRowReader.this.columns();
        }

        @Override
        public List<SqlType> types() {
            return CsvRowReader.this.types();
        }

        @Override
        public List<String> fieldNames() {
            return CsvRowReader.this.fieldNames();
        }

        @Override
        public @Nullable InputBatch next() {
            later.checkInterrupts();
            try {
                if (!chosen.read(rows.records) || rows.records.size == 0) {
                    return null;
                }
            } catch (IOException e) {
                throw reader.failed(e);
            }
            rows.parse();
            rows.fillDefaults(later);
            return rows;
        }
    }
}
