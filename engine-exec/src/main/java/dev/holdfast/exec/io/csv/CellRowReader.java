package dev.holdfast.exec.io.csv;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses rows of cells as the fields of delimited text are parsed. */
public final class CellRowReader implements RowReader, InputBatch {
    /** The rows of one file. */
    public interface Source {
        /** Fills the row with the next one. False at the end, after which it is not asked again. */
        boolean read(CellRow row);

        /** The columns for which the file has given no value at all, once it has ended. */
        default List<ColumnDef> absentColumns() {
            return List.of();
        }
    }

    /** A row's strings have been through their notation by the time that they are parsed. */
    private record HintsOnly(ValueNotation notation) implements ValueNotation {
        @Override
        public @Nullable String hint(String text) {
            return notation.hint(text);
        }
    }

    private static final int BATCH_BYTES = 1 << 20;

    private final List<ColumnDef> columns;
    private final Source source;
    private final ReadContext context;
    private final List<ColumnParser> parsers = new ArrayList<>();
    private final List<SqlType> types = new ArrayList<>();
    private final Records records = new Records();
    private final CellRow row;
    private final Batch values;
    private final List<RowFault> faults = new ArrayList<>();

    /** The fields that are NULL to the parsers, and yet have a text to show. */
    private final BitSet refused = new BitSet();

    /** By column, the rows that omit it. */
    private final Map<Integer, BitSet> omitted = new HashMap<>();

    private int used;
    private boolean ended;

    /**
     * @param notations how each column's strings are read
     */
    public CellRowReader(
            List<ColumnDef> columns,
            List<ValueNotation> notations,
            Source source,
            ReadContext context) {
        this.columns = columns;
        this.source = source;
        this.context = context;
        this.row = new CellRow(notations);
        this.values = new Batch(columns.size());
        for (int i = 0; i < columns.size(); i++) {
            FileColumn column =
                    new FileColumn(
                            i, columns.get(i), new HintsOnly(notations.get(i)), false, false);
            parsers.add(new ColumnParser(column, "", context.zone()));
            types.add(column.parsedType());
            values.put(i, context.arena().vector(column.parsedType()));
        }
    }

    @Override
    public List<ColumnDef> columns() {
        return columns;
    }

    @Override
    public List<ColumnDef> absentColumns() {
        return source.absentColumns();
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
    public @Nullable InputBatch next() {
        context.checkInterrupts();
        records.clear();
        faults.clear();
        refused.clear();
        omitted.clear();
        used = 0;
        while (!ended && records.size < Batch.DEFAULT_ROWS && used < BATCH_BYTES) {
            ended = !source.read(row);
            if (!ended) {
                addRow();
            }
        }
        if (records.size == 0) {
            return null;
        }
        BitSet noDefaults = new BitSet();
        for (int i = 0; i < parsers.size(); i++) {
            parsers.get(i).parse(records, values.column(i), faults, noDefaults);
        }
        refused.stream().forEach(field -> records.marks[field] = 0);
        faults.sort(
                Comparator.comparingInt(
                        fault -> fault.column() == null ? -1 : columns.indexOf(fault.column())));
        values.resize(records.size);
        return this;
    }

    private void addRow() {
        if (row.rowError != null) {
            faults.add(new RowFault(records.size, null, null, row.rowError));
        }
        for (int i = 0; i < row.texts.length; i++) {
            String text = row.texts[i];
            SqlException error = row.errors[i];
            if (error != null) {
                faults.add(new RowFault(records.size, columns.get(i), text, error));
            }
            if (row.omitted.get(i)) {
                omitted.computeIfAbsent(i, column -> new BitSet()).set(records.size);
            }
            boolean isRefused = error != null || row.rowError != null || row.omitted.get(i);
            if (text != null && isRefused) {
                refused.set(records.fieldCount);
            }
            int start = used;
            append(text == null ? "" : text);
            records.addField(start, used, text == null || isRefused ? Records.NULL : 0);
        }
        records.endRow(row.line, 0);
    }

    private void append(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        int needed = used + bytes.length + Long.BYTES;
        if (needed > records.data.length) {
            records.data = Arrays.copyOf(records.data, needed + Math.min(needed, BATCH_BYTES));
        }
        System.arraycopy(bytes, 0, records.data, used, bytes.length);
        used += bytes.length;
    }

    @Override
    public Batch values() {
        return values;
    }

    @Override
    public @Nullable BitSet omitted(int column) {
        return omitted.get(column);
    }

    @Override
    public long line(int index) {
        return records.line(index);
    }

    @Override
    public List<RowFault> faults() {
        return faults;
    }

    @Override
    public List<@Nullable String> fields(int index) {
        List<@Nullable String> fields = new ArrayList<>();
        for (int field = 0; field < columns.size(); field++) {
            fields.add(records.text(index, field));
        }
        return fields;
    }

    @Override
    public KeptFields keepFields(Arena arena) {
        KeptRecords kept = new KeptRecords(records, arena);
        return new KeptFields(kept::fields, kept.bytes());
    }
}
