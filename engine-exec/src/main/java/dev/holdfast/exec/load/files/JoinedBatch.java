package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.RowFault;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A batch that is filled from one file or several, which give the same columns in the same types.
 */
final class JoinedBatch implements InputBatch, AutoCloseable {
    /** Once the values of a column take this much, no further rows are joined to them. */
    private static final int FULL_BYTES = 1 << 20;

    /** About what a field takes on the heap. */
    private static final int FIELD_BYTES = 64;

    final List<ColumnDef> columns;
    final List<SqlType> types;

    private final VectorPool pool;
    private final boolean withFields;
    private final Arena vectors;
    private final Batch values;
    private final List<RowFault> faults = new ArrayList<>();
    private final Map<Integer, BitSet> omitted = new HashMap<>();

    /** The fields of each run of rows, by the index of its first. */
    private NavigableMap<Integer, KeptFields> fields = new TreeMap<>();

    /** Owns the fields, until {@link #keepFields} hands it on. */
    private Arena fieldArena;

    private long[] lines = {};

    JoinedBatch(FileShape first, boolean withFields, VectorPool pool) {
        this.columns = first.columns();
        this.types = first.types();
        this.pool = pool;
        this.withFields = withFields;
        this.vectors = pool.arena();
        this.fieldArena = pool.arena();
        this.values = new Batch(columns.size());
        for (int i = 0; i < types.size(); i++) {
            values.put(i, vectors.vector(types.get(i)));
        }
    }

    boolean suits(FileShape file) {
        return columns.equals(file.columns()) && types.equals(file.types());
    }

    boolean hasRoomFor(int rows) {
        for (int i = 0; i < values.width(); i++) {
            Vector column = values.column(i);
            if (column.layout() == Layout.VARIABLE && column.offset(values.size()) > FULL_BYTES) {
                return false;
            }
        }
        return values.size() + rows <= Batch.DEFAULT_ROWS;
    }

    void clear() {
        values.resize(0);
        faults.clear();
        omitted.clear();
        fields = new TreeMap<>();
        fieldArena.close();
    }

    void add(InputBatch rows, FileShape file, long linesBefore) {
        int first = values.size();
        int count = rows.values().size();
        int own = columns.size() - file.folderTexts().size();
        for (int i = 0; i < own; i++) {
            values.column(i).copyRun(rows.values().column(i), 0, first, count);
            BitSet lacking = rows.omitted(i);
            if (lacking != null) {
                BitSet all = omitted.computeIfAbsent(i, column -> new BitSet());
                lacking.stream().forEach(index -> all.set(first + index));
            }
        }
        extend(count, file);
        for (int index = 0; index < count; index++) {
            lines[first + index] = linesBefore + rows.line(index);
        }
        for (RowFault fault : rows.faults()) {
            faults.add(
                    new RowFault(
                            first + fault.index(), fault.column(), fault.text(), fault.error()));
        }
        if (withFields) {
            fields.put(first, rows.keepFields(fieldArena));
        }
    }

    /** Adds only the rows at some positions, which are in order. */
    void add(InputBatch rows, int[] positions, FileShape file, long linesBefore) {
        int first = values.size();
        for (int i = 0; i < columns.size() - file.folderTexts().size(); i++) {
            Vector target = values.column(i).reserve(first + positions.length);
            for (int index = 0; index < positions.length; index++) {
                target.copyRow(rows.values().column(i), positions[index], first + index);
            }
        }
        extend(positions.length, file);
        for (int index = 0; index < positions.length; index++) {
            lines[first + index] = linesBefore + rows.line(positions[index]);
        }
        for (RowFault fault : rows.faults()) {
            int index = Arrays.binarySearch(positions, fault.index());
            if (index >= 0) {
                faults.add(
                        new RowFault(first + index, fault.column(), fault.text(), fault.error()));
            }
        }
        if (withFields) {
            List<List<@Nullable String>> kept = new ArrayList<>();
            long bytes = 0;
            for (int position : positions) {
                List<@Nullable String> row = rows.fields(position);
                kept.add(row);
                for (String field : row) {
                    bytes += FIELD_BYTES + (field == null ? 0 : field.length());
                }
            }
            fields.put(first, new KeptFields(kept::get, bytes));
        }
    }

    /** Makes room for more rows, and gives them their folders' values. */
    private void extend(int count, FileShape file) {
        int first = values.size();
        int own = columns.size() - file.folderTexts().size();
        for (int i = own; i < columns.size(); i++) {
            values.column(i).fill(first, count, file.folderTexts().get(i - own));
        }
        values.resize(first + count);
        if (lines.length < first + count) {
            lines = Arrays.copyOf(lines, Math.max(2 * lines.length, first + count));
        }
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
        return lines[index];
    }

    @Override
    public List<RowFault> faults() {
        return faults;
    }

    @Override
    public List<@Nullable String> fields(int index) {
        return fieldsOf(fields, index);
    }

    @Override
    public KeptFields keepFields(Arena arena) {
        NavigableMap<Integer, KeptFields> kept = fields;
        arena.onClose(fieldArena::close);
        fieldArena = pool.arena();
        return new KeptFields(
                index -> fieldsOf(kept, index),
                kept.values().stream().mapToLong(KeptFields::bytes).sum());
    }

    @Override
    public void close() {
        fieldArena.close();
        vectors.close();
    }

    private static List<@Nullable String> fieldsOf(
            NavigableMap<Integer, KeptFields> runs, int index) {
        Map.Entry<Integer, KeptFields> run = Objects.requireNonNull(runs.floorEntry(index));
        return run.getValue().ofRow().apply(index - run.getKey());
    }
}
