package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.codec.ByteReader;
import dev.holdfast.core.codec.ByteWriter;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rows of one table that are rejected or may yet be, with what it takes to explain them when
 * the load is done.
 */
final class RejectedRowStore {
    static final int NOT_STORED = -1;

    /** One rejected row. */
    record Entry(long line, RowErrors rowErrors, List<@Nullable String> fields) {}

    /**
     * Rejected rows, in the order of their lines. {@code keys} has the columns that the rules
     * between rows read, by id.
     */
    record Run(List<Entry> entries, Batch keys) {}

    private final TableDef table;
    private final List<Integer> keyColumns;
    private final boolean withFields;
    private final WriteContext context;
    private final Spool spool = new Spool();
    private final Batch keys;
    private final Batch gathered;

    RejectedRowStore(
            TableDef table, List<Integer> keyColumns, boolean withFields, WriteContext context) {
        this.table = table;
        this.keyColumns = keyColumns;
        this.withFields = withFields;
        this.context = context;
        this.keys = new Batch(table.width());
        this.gathered = new Batch(table.width());
        context.arena().onClose(spool::close);
    }

    /**
     * Keeps a whole batch. {@code storedAs} has the id of a row whose fate is open, and {@link
     * #NOT_STORED} for a rejected one.
     */
    void addAll(InputBatch input, Batch rows, int[] storedAs, Map<Integer, RowErrors> rowErrors) {
        add(input, rows, IntStream.range(0, rows.size()).toArray(), storedAs, rowErrors);
    }

    /**
     * The same for the rows at {@code indexes}, for each of which {@code storedAs} has an element.
     */
    void add(
            InputBatch input,
            Batch rows,
            int[] indexes,
            int[] storedAs,
            Map<Integer, RowErrors> rowErrors) {
        List<Entry> entries = new ArrayList<>();
        RowErrors none = new RowErrors();
        for (int index : indexes) {
            entries.add(
                    new Entry(
                            input.line(index),
                            rowErrors.getOrDefault(index, none),
                            withFields ? input.fields(index) : List.of()));
        }
        write(new Run(entries, keysOf(rows, indexes)), storedAs);
    }

    void addRejected(Run run) {
        int[] storedAs = new int[run.entries.size()];
        Arrays.fill(storedAs, NOT_STORED);
        write(run, storedAs);
    }

    boolean withFields() {
        return withFields;
    }

    /** The {@link Run#keys} of some rows, good until the next call. */
    Batch keysOf(Batch rows, int[] indexes) {
        keyColumns.forEach(id -> keys.put(id, rows.column(id)));
        return gathered.gather(keys, indexes, indexes.length, context.arena());
    }

    private void write(Run run, int[] storedAs) {
        if (storedAs.length == 0) {
            return;
        }
        ByteWriter out = new ByteWriter();
        out.writeInts(storedAs, storedAs.length);
        keyColumns.forEach(id -> out.writeVector(run.keys.column(id), storedAs.length));
        for (Entry entry : run.entries) {
            out.writeLong(entry.line);
            entry.rowErrors.writeTo(out);
            RowErrors.writeTexts(out, entry.fields);
        }
        spool.add(out.toBytes());
    }

    /**
     * Goes through the rows that were never stored, and the stored ones that are {@code rejected}.
     */
    void forEach(RoaringBitmap rejected, Consumer<Run> action) {
        spool.forEach(
                frame -> {
                    context.checkInterrupts();
                    ByteReader in = new ByteReader(frame);
                    int[] stored = in.readInts();
                    int[] chosen =
                            IntStream.range(0, stored.length)
                                    .filter(
                                            i ->
                                                    stored[i] == NOT_STORED
                                                            || rejected.contains(stored[i]))
                                    .toArray();
                    if (chosen.length > 0) {
                        try (Arena arena = context.newArena()) {
                            action.accept(read(in, stored.length, chosen, arena));
                        }
                    }
                });
    }

    private Run read(ByteReader in, int size, int[] chosen, Arena arena) {
        Batch all = new Batch(table.width());
        keyColumns.forEach(id -> all.put(id, in.readVector(size, arena)));
        List<Entry> entries = new ArrayList<>();
        for (int i = 0; entries.size() < chosen.length; i++) {
            long line = in.readLong();
            Entry entry =
                    new Entry(
                            line,
                            RowErrors.readFrom(in, table.name(), line),
                            RowErrors.readTexts(in));
            if (i == chosen[entries.size()]) {
                entries.add(entry);
            }
        }
        return new Run(entries, new Batch(table.width()).gather(all, chosen, chosen.length, arena));
    }
}
