package dev.holdfast.core.table;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.core.vector.VectorPool;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * A stored table: its columns, blocks and indexes, and the reading of rows. {@link TableWriter}
 * changes rows.
 */
public final class Table {
    private final int id;
    private final PageCache cache;
    private final VectorPool vectors;
    private final Latch latch = new Latch();
    private final Lifetime lifetime = new Lifetime();
    private final List<Block> blocks = new ArrayList<>();
    private final TableWriter writer = new TableWriter(this);

    /** Both are replaced, never changed, and only under the latch. */
    private volatile List<StoredColumn> columns = List.of();

    private volatile List<Index> indexes = List.of();

    /**
     * The transaction that last emptied or rewrote the rows, in putting this table in the place of
     * another.
     */
    private volatile @Nullable Transaction rewriter;

    public Table(int id, PageCache cache, VectorPool vectors) {
        this.id = id;
        this.cache = cache;
        this.vectors = vectors;
    }

    public int id() {
        return id;
    }

    public Lifetime lifetime() {
        return lifetime;
    }

    public void rewrittenBy(@Nullable Transaction transaction) {
        rewriter = transaction;
    }

    @Nullable Transaction rewriter() {
        return rewriter;
    }

    /**
     * Whether the rows that the snapshot should see are here, and not in a table that this one has
     * replaced.
     */
    public boolean serves(Snapshot snapshot) {
        Transaction last = rewriter;
        return last == null
                || last == snapshot.transaction()
                || last.commitStamp() <= snapshot.stamp();
    }

    public TableWriter writer() {
        return writer;
    }

    /** Holding it makes several probes of this table one atomic step. */
    public Latch latch() {
        return latch;
    }

    public List<StoredColumn> columns() {
        return columns;
    }

    public List<Index> indexes() {
        return indexes;
    }

    public StoredColumn column(int columnId) {
        return columns.stream().filter(column -> column.id() == columnId).findFirst().orElseThrow();
    }

    public Index index(int indexId) {
        for (Index index : indexes) {
            if (index.id() == indexId) {
                return index;
            }
        }
        throw new IllegalArgumentException("table " + id + " has no index " + indexId);
    }

    /** The bytes that its columns take, without its indexes. */
    public long bytes() {
        try (Latch held = latch.hold()) {
            return blocks.stream()
                    .flatMap(block -> Arrays.stream(block.chunks))
                    .filter(Objects::nonNull)
                    .mapToLong(Chunk::bytes)
                    .sum();
        }
    }

    /** The number of stored rows, counting those that are uncommitted or not yet purged. */
    public long estimatedRows() {
        try (Latch held = latch.hold()) {
            return blocks.stream().mapToLong(block -> block.occupiedCount).sum();
        }
    }

    public void add(StoredColumn column) {
        try (Latch held = latch.hold()) {
            columns = Stream.concat(columns.stream(), Stream.of(column)).toList();
        }
    }

    public void remove(StoredColumn column) {
        try (Latch held = latch.hold()) {
            columns = columns.stream().filter(other -> other != column).toList();
            blocks.forEach(block -> block.drop(column));
        }
    }

    /**
     * Attaches an empty index. New rows enter it at once, and {@link Index#build} adds the rest.
     */
    public Index addIndex(int indexId, IndexKey key, long seed) {
        try (Latch held = latch.hold()) {
            Index index = new Index(indexId, this, key, seed, occupiedRows());
            indexes = Stream.concat(indexes.stream(), Stream.of(index)).toList();
            return index;
        }
    }

    public void remove(Index index) {
        try (Latch held = latch.hold()) {
            indexes = indexes.stream().filter(other -> other != index).toList();
            index.free();
        }
    }

    public void free() {
        try (Latch held = latch.hold()) {
            indexes.forEach(this::remove);
            blocks.forEach(Block::free);
            blocks.clear();
        }
    }

    /** An empty batch with vectors for the chosen columns, to {@link #read} into. */
    public Batch newBatch(IntPredicate chosen, Arena arena) {
        List<StoredColumn> all = columns;
        Batch batch = new Batch(all.stream().mapToInt(StoredColumn::id).max().orElse(-1) + 1);
        for (StoredColumn column : all) {
            if (chosen.test(column.id())) {
                batch.put(column.id(), arena.vector(column.type()));
            }
        }
        return batch;
    }

    /**
     * Fills the batch's vectors with rows, as the snapshot sees their values. Without a snapshot
     * the values are the newest, committed or not. The rows must not have been purged.
     */
    public Batch read(@Nullable Snapshot snapshot, int[] rows, int count, Batch into) {
        // A scan's rows are usually one run, which is then found once for all the columns.
        boolean oneRun =
                count > 0
                        && rows[count - 1] - rows[0] == count - 1
                        && RowIds.runEnd(rows, 0, count) == count;
        try (Latch held = latch.hold()) {
            for (StoredColumn column : columns) {
                if (!into.has(column.id())) {
                    continue;
                }
                Vector target = into.column(column.id());
                if (oneRun) {
                    readRun(snapshot, rows[0], count, column, target.reserve(count), 0);
                } else {
                    read(snapshot, rows, count, column, target);
                }
            }
        }
        return into.resize(count);
    }

    /** The positions of the rows that a transaction has inserted or updated. */
    public BitSet writtenBy(Transaction transaction, int[] rows, int count) {
        BitSet written = new BitSet();
        try (Latch held = latch.hold()) {
            for (int i = 0; i < count; i++) {
                RowChange last = lastWrite(rows[i]);
                written.set(i, last != null && last.transaction == transaction);
            }
        }
        return written;
    }

    /** Keeps the rows that the snapshot sees, in order, and returns their number. */
    public int keepVisible(Snapshot snapshot, int[] rows, int count) {
        int kept = 0;
        try (Latch held = latch.hold()) {
            for (int i = 0; i < count; i++) {
                Block block = blocks.get(RowIds.block(rows[i]));
                int group = RowIds.group(rows[i]);
                if (block.versions.visible(group, block.occupiedIn(group) & 1L << rows[i], snapshot)
                        != 0) {
                    rows[kept++] = rows[i];
                }
            }
        }
        return kept;
    }

    void read(
            @Nullable Snapshot snapshot,
            int[] rows,
            int count,
            StoredColumn column,
            Vector target) {
        target.reserve(count);
        if (Gather.suits(column, rows, count)) {
            new Gather(this, snapshot, column, rows, target).read(count);
            return;
        }
        for (int from = 0, end; from < count; from = end) {
            end = RowIds.runEnd(rows, from, count);
            readRun(snapshot, rows[from], end - from, column, target, from);
        }
    }

    private void readRun(
            @Nullable Snapshot snapshot,
            int first,
            int count,
            StoredColumn column,
            Vector target,
            int to) {
        latch.unpinAll();
        blocks.get(RowIds.block(first))
                .read(column, RowIds.slot(first), count, snapshot, target, to);
    }

    /** Takes rows out of every index and frees their slots. */
    void purge(RoaringBitmap rows) {
        for (Index index : indexes) {
            index.remove(rows);
        }
        rows.forEach((int row) -> blocks.get(RowIds.block(row)).vacate(RowIds.slot(row)));
    }

    /** The caller holds the latch. */
    @Nullable RowChange lastWrite(int row) {
        return block(RowIds.block(row)).versions.lastWrite(RowIds.slot(row));
    }

    PageCache cache() {
        return cache;
    }

    VectorPool vectors() {
        return vectors;
    }

    List<Block> blocks() {
        return blocks;
    }

    Block block(int number) {
        return blocks.get(number);
    }

    Block ensureBlock(int number) {
        while (blocks.size() <= number) {
            blocks.add(new Block(this, blocks.size()));
        }
        return blocks.get(number);
    }

    RoaringBitmap occupiedRows() {
        RoaringBitmap rows = new RoaringBitmap();
        for (Block block : blocks) {
            for (int group = 0; group < block.occupied.length; group++) {
                Bits.collect(block.occupied[group], RowIds.of(block.number, group << 6), rows);
            }
        }
        return rows;
    }
}
