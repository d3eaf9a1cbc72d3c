package dev.holdfast.exec.io.parquet;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.arrow.DecodedBatch;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Reads certain rows of a Parquet file again. Each must be found by decompressing its pages, so
 * several row groups are searched at once.
 */
final class ChosenParquetRows implements RowReader {
    /** Chosen rows that lie within so many of one another are decoded together. */
    private static final int NEARBY_ROWS = 64;

    private static final long FULL_BYTES = 4 << 20;

    /** The chosen rows of one row group, a batch at a time. */
    private final class Cursor implements InputBatch {
        final RowGroupReader reader;
        final Batch decoded;
        final Batch values;
        final int[] lines = new int[Batch.DEFAULT_ROWS];
        List<RowFault> faults = List.of();
        InputBatch gathered;

        /** The next chosen line, or -1; and the last line of the group. */
        long nextLine;

        long lastLine;

        Cursor(int readers) {
            this.reader =
                    new RowGroupReader(file, file.columns(), readers, context, context.arena());
            this.decoded = reader.newBatch(context.arena());
            this.values = reader.newBatch(context.arena());
            this.gathered = new DecodedBatch(file.columns(), values, 0, faults, context);
        }

        boolean hasMore() {
            return nextLine >= 0 && nextLine <= lastLine;
        }

        void fill() {
            faults = new ArrayList<>();
            for (long bytes = 0;
                    hasMore() && values.size() < lines.length && bytes < FULL_BYTES;
                    bytes = variableBytes()) {
                context.checkInterrupts();
                reader.seek(nextLine - 1);
                long until = chosen.previousValue((int) Math.min(lastLine, nextLine + NEARBY_ROWS));
                gather(
                        Objects.requireNonNull(
                                reader.read(
                                        decoded,
                                        (int)
                                                Math.min(
                                                        until - nextLine + 1,
                                                        lines.length - values.size()))));
            }
            gathered = new DecodedBatch(file.columns(), values, 0, faults, context);
        }

        private void gather(InputBatch rows) {
            for (long first = nextLine;
                    nextLine >= 0 && nextLine - first < decoded.size();
                    nextLine = after(nextLine)) {
                int index = (int) (nextLine - first);
                for (RowFault fault : rows.faults()) {
                    if (fault.index() == index) {
                        faults.add(
                                new RowFault(
                                        values.size(),
                                        fault.column(),
                                        fault.text(),
                                        fault.error()));
                    }
                }
                lines[values.size()] = (int) nextLine;
                for (int column = 0; column < values.width(); column++) {
                    values.column(column)
                            .reserve(lines.length)
                            .copyRow(decoded.column(column), index, values.size());
                }
                values.resize(values.size() + 1);
            }
        }

        private long variableBytes() {
            long bytes = 0;
            for (int i = 0; i < values.width(); i++) {
                bytes +=
                        values.column(i).layout() == Layout.VARIABLE
                                ? values.column(i).offset(values.size())
                                : 0;
            }
            return bytes;
        }

        @Override
        public Batch values() {
            return values;
        }

        @Override
        public long line(int index) {
            return lines[index];
        }

        @Override
        public List<RowFault> faults() {
            return faults;
        }

        @Override
        public List<@Nullable String> fields(int index) {
            return gathered.fields(index);
        }

        @Override
        public KeptFields keepFields(Arena arena) {
            return gathered.keepFields(arena);
        }
    }

    private final ParquetInput file;
    private final RoaringBitmap chosen;
    private final ReadContext context;
    private final List<SqlType> types;
    private final Deque<Cursor> idle = new ArrayDeque<>();

    /**
     * In the order of their row groups. The first has lent its batch, unless none was asked for
     * yet.
     */
    private final Deque<Cursor> busy = new ArrayDeque<>();

    /** The first chosen line that no cursor has taken, or -1. */
    private long untaken;

    ChosenParquetRows(InputFile input, RoaringBitmap chosen, ReadContext context) {
        this.file = new ParquetInput(input, context.arena());
        this.chosen = chosen;
        this.context = context;
        for (int readers = file.readers(Tasks.threads()); idle.size() < readers; ) {
            idle.add(new Cursor(readers));
        }
        this.types = idle.element().reader.types();
        this.untaken = after(0);
    }

    @Override
    public List<ColumnDef> columns() {
        return file.columns();
    }

    @Override
    public List<SqlType> types() {
        return types;
    }

    @Override
    public List<String> fieldNames() {
        return columns().stream().map(ColumnDef::name).toList();
    }

    @Override
    public @Nullable InputBatch next() {
        Cursor lent = busy.peek();
        if (lent != null) {
            lent.values.resize(0);
            if (!lent.hasMore()) {
                idle.add(busy.remove());
            }
        }
        if (busy.isEmpty() || busy.element().values.size() == 0) {
            fillAll();
        }
        return busy.peek();
    }

    private void fillAll() {
        while (untaken >= 0 && untaken <= file.rows() && !idle.isEmpty()) {
            Cursor cursor = idle.remove();
            int group = file.rowGroupOf(untaken - 1);
            cursor.nextLine = untaken;
            cursor.lastLine = group + 1 < file.rowGroups() ? file.firstRow(group + 1) : file.rows();
            untaken = after(cursor.lastLine);
            busy.add(cursor);
        }
        List<Runnable> fills = new ArrayList<>();
        for (Cursor cursor : busy) {
            if (cursor.values.size() == 0) {
                fills.add(cursor::fill);
            }
        }
        Tasks.runAll(fills);
    }

    private long after(long line) {
        return line >= Integer.MAX_VALUE ? -1 : chosen.nextValue((int) line + 1);
    }
}
