package dev.holdfast.exec.load.reject;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.roaringbitmap.RoaringBitmap;

/**
 * The batches of a table's input that are settled together. Until then any stored row may yet lose,
 * so it keeps what it takes to report one. The rows that were refused outright wait with them, to
 * stay in the order of lines.
 */
final class PendingBatches implements AutoCloseable {
    /** They may take one part in this many of the heap, and of the memory budget. */
    private static final int SHARE = 8;

    private static final long MAX_BYTES = 256 << 20;

    /**
     * What a row takes on the heap, here and in a {@link KeyConflictResolver} if it has a rival.
     */
    private static final int ROW_BYTES = 32;

    /** About what an error takes besides its texts. */
    private static final int ERROR_BYTES = 512;

    /**
     * One batch. The keys of its refused rows begin at {@code firstKey} of {@link #refusedKeys}.
     */
    @SuppressWarnings("ArrayRecordComponent") // Parts are never compared.
    private record Part(
            int[] lines,
            KeptFields fields,
            int[] refused,
            Map<Integer, RowErrors> rowErrors,
            int firstKey) {}

    private final RejectedRowStore rejectedRows;
    private final Table stored;
    private final Arena arena;
    private final long budget;
    private final List<Part> parts = new ArrayList<>();
    private final Batch refusedKeys;
    private final Batch readKeys;
    private final Batch orderedKeys;
    private int rowCount;
    private long heapBytes;
    private long fieldBytes;

    PendingBatches(TableDef table, RejectedRowStore rejectedRows, WriteContext context) {
        this.rejectedRows = rejectedRows;
        this.stored = context.tables().storedForWriting(table);
        this.arena = context.newArena();
        this.budget = context.tables().memoryBudget();
        this.refusedKeys = new Batch(table.width());
        this.readKeys = new Batch(table.width());
        this.orderedKeys = new Batch(table.width());
    }

    /** Adds a batch, of which all rows but the {@code refused} are stored. */
    void add(InputBatch input, Batch rows, int[] refused, Map<Integer, RowErrors> rowErrors) {
        int[] lines = linesOf(input, rows.size());
        KeptFields fields = rejectedRows.withFields() ? input.keepFields(arena) : KeptFields.NONE;
        parts.add(new Part(lines, fields, refused, rowErrors, refusedKeys.size()));
        refusedKeys.append(rejectedRows.keysOf(rows, refused), 0, refused.length, arena);
        rowCount += lines.length;
        fieldBytes += fields.bytes();
        heapBytes += (long) lines.length * ROW_BYTES;
        rowErrors
                .values()
                .forEach(ofRow -> ofRow.errors.forEach(error -> heapBytes += weigh(error)));
    }

    int batchCount() {
        return parts.size();
    }

    int rowCount() {
        return rowCount;
    }

    /** How many rows were refused though they break no rule by themselves. */
    int probedOutCount() {
        return parts.stream().mapToInt(part -> part.refused.length - part.rowErrors.size()).sum();
    }

    boolean isFull() {
        long bytes = fieldBytes;
        for (int id = 0; id < refusedKeys.width(); id++) {
            bytes += refusedKeys.has(id) ? refusedKeys.column(id).footprint() : 0;
        }
        return bytes >= Math.min(MAX_BYTES, budget / SHARE)
                || heapBytes >= Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / SHARE);
    }

    /** Keeps for the report the refused rows and the stored {@code losers}. */
    void keepRejected(RoaringBitmap losers, RowMap lines) {
        for (int id = 0; id < refusedKeys.width(); id++) {
            readKeys.put(
                    id, refusedKeys.has(id) ? arena.vector(refusedKeys.column(id).type()) : null);
        }
        int[] rows = lines.sortedByValue(losers);
        int from = 0;
        for (Part part : parts) {
            int end = from;
            while (end < rows.length && lines.get(rows[end]) <= part.lines[part.lines.length - 1]) {
                end++;
            }
            keepRejected(part, Arrays.copyOfRange(rows, from, end), lines);
            from = end;
        }
    }

    @Override
    public void close() {
        arena.close();
    }

    private void keepRejected(Part part, int[] losers, RowMap lines) {
        stored.read(null, losers, losers.length, readKeys)
                .append(refusedKeys, part.firstKey, part.refused.length, arena);
        int[] keyOrder = new int[readKeys.size()];
        RowErrors none = new RowErrors();
        List<RejectedRowStore.Entry> entries = new ArrayList<>();
        for (int lost = 0, refused = 0; entries.size() < keyOrder.length; ) {
            int index =
                    lost < losers.length
                            ? Arrays.binarySearch(part.lines, lines.get(losers[lost]))
                            : Integer.MAX_VALUE;
            if (refused < part.refused.length && part.refused[refused] < index) {
                index = part.refused[refused];
                keyOrder[entries.size()] = losers.length + refused++;
            } else {
                keyOrder[entries.size()] = lost++;
            }
            entries.add(
                    new RejectedRowStore.Entry(
                            part.lines[index],
                            part.rowErrors.getOrDefault(index, none),
                            part.fields.ofRow().apply(index)));
        }
        rejectedRows.addRejected(
                new RejectedRowStore.Run(
                        entries, orderedKeys.gather(readKeys, keyOrder, keyOrder.length, arena)));
    }

    /**
     * This loop is by itself so that the JIT need not compile all of {@link #add} along with it.
     */
    private static int[] linesOf(InputBatch input, int count) {
        int[] lines = new int[count];
        for (int index = 0; index < count; index++) {
            lines[index] = (int) input.line(index);
        }
        return lines;
    }

    private static long weigh(SqlException error) {
        long characters =
                (long) error.getMessage().length()
                        + Objects.requireNonNullElse(error.detail(), "").length();
        for (String value : Objects.requireNonNull(error.offence()).values()) {
            characters += value == null ? 0 : value.length();
        }
        return ERROR_BYTES + Character.BYTES * characters;
    }
}
