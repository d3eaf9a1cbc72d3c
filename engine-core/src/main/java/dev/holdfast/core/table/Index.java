package dev.holdfast.core.table;

import dev.holdfast.core.index.HashTable;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.page.CheckpointReader;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * An index on some columns of a table: a hash table, or an interval tree if its key has operators.
 * It has an entry for every stored row, from the insert to the purge or the discard, so a look-up
 * must still ask what state each row is in.
 */
public final class Index {
    private static final int CHUNK_ROWS = 4096;

    private final int id;
    private final Table table;
    private final IndexKey key;
    private final long seed;
    private final Lifetime lifetime = new Lifetime();
    private final StoredColumn[] columns;
    final HashTable entries;

    /** Holds the entries instead, under the same latch, if the key has operators. */
    final @Nullable TreeEntries ordered;

    /** Rows from before the index that are not in it yet. Guarded by the table's latch. */
    private final RoaringBitmap backlog;

    /** Rows whose entries the build may still be holding back. Guarded by the table's latch. */
    private @Nullable RoaringBitmap purgedDuringBuild;

    /** Guarded by the index's latch. */
    private boolean freed;

    private volatile long firstStampServed;

    Index(int id, Table table, IndexKey key, long seed, RoaringBitmap backlog) {
        this.id = id;
        this.table = table;
        this.key = key;
        this.seed = seed;
        this.backlog = backlog;
        this.columns = key.columns().stream().map(table::column).toArray(StoredColumn[]::new);
        this.entries = new HashTable(table.cache(), key.repeats());
        this.ordered =
                key.isEquality()
                        ? null
                        : new TreeEntries(table.cache(), entries.latch(), key, seed);
    }

    public int id() {
        return id;
    }

    public Table table() {
        return table;
    }

    public IndexKey key() {
        return key;
    }

    public Lifetime lifetime() {
        return lifetime;
    }

    /** Says that updates in place of the key's columns ended with the commit at {@code stamp}. */
    public void serveFrom(long stamp) {
        firstStampServed = stamp;
    }

    /** An older snapshot may see key values that were overwritten before the index was built. */
    public boolean serves(Snapshot snapshot) {
        return snapshot.stamp() >= firstStampServed;
    }

    /** A reusable look-up for one transaction. */
    public IndexProbe probe(Transaction transaction, Arena arena) {
        return new IndexProbe(this, transaction, arena);
    }

    /**
     * Adds the rows that were there before the index, while others go on writing.
     *
     * @return the rows whose key may be that of a row which was added before them
     */
    public RoaringBitmap build(Interrupts interrupts) {
        if (ordered != null) {
            return buildTree(interrupts);
        }
        try (Arena arena = table.vectors().arena()) {
            IndexWriter feed = new IndexWriter(this, arena, new RoaringBitmap());
            try (Latch held = table.latch().hold()) {
                purgedDuringBuild = new RoaringBitmap();
            }
            Vector[] values = newKeyVectors(arena);
            int[] rows = new int[CHUNK_ROWS];
            for (int count = 1; count > 0; ) {
                interrupts.check();
                try (Latch held = table.latch().hold()) {
                    count = backlog.getBatchIterator().nextBatch(rows);
                    readKeys(rows, count, values);
                    backlog.remove(0L, count == 0 ? 0 : rows[count - 1] + 1L);
                }
                feed.add(values, rows, count, true);
                if (count == 0 || feed.isFull()) {
                    feed.flush(
                            (hashes, heldRows, held) -> {
                                interrupts.check();
                                addUnlessPurged(hashes, heldRows, held, feed);
                            });
                    try (Latch held = table.latch().hold()) {
                        purgedDuringBuild = count == 0 ? null : new RoaringBitmap();
                    }
                }
            }
            return feed.suspects();
        }
    }

    /** A chunk is read and added under the table's latch, so no purge comes between. */
    private RoaringBitmap buildTree(Interrupts interrupts) {
        RoaringBitmap suspects = new RoaringBitmap();
        try (Arena arena = table.vectors().arena()) {
            Vector[] values = newKeyVectors(arena);
            int[] rows = new int[CHUNK_ROWS];
            for (int count = 1; count > 0; ) {
                interrupts.check();
                try (Latch held = table.latch().hold()) {
                    count = backlog.getBatchIterator().nextBatch(rows);
                    readKeys(rows, count, values);
                    addToTree(values, rows, count, key.repeats() ? null : suspects);
                    backlog.remove(0L, count == 0 ? 0 : rows[count - 1] + 1L);
                }
            }
        }
        return suspects;
    }

    void addToTree(Vector[] values, int[] rows, int count, @Nullable RoaringBitmap suspects) {
        KeyIntervals intervals = Objects.requireNonNull(ordered).intervals(values, count);
        table.cache().requireRoom(0);
        try (Latch held = entries.latch().hold()) {
            if (!freed) {
                TreeEntries tree = ordered;
                table.cache().changing(() -> tree.add(intervals, rows, suspects));
            }
        }
    }

    /** Says that a load is over, so that a hash table may be written in the background. */
    public void writeSoon() {
        try (Latch held = entries.latch().hold()) {
            entries.writeSoon();
        }
    }

    void save(CheckpointWriter checkpoint) {
        try (Latch held = entries.latch().hold()) {
            if (ordered != null) {
                ordered.tree.save(checkpoint);
            } else {
                entries.save(checkpoint);
            }
        }
    }

    void restore(CheckpointReader checkpoint) {
        if (ordered != null) {
            ordered.tree.restore(checkpoint);
        } else {
            entries.restore(checkpoint);
        }
    }

    private void addUnlessPurged(int[] hashes, int[] rows, int count, IndexWriter feed) {
        try (Latch held = table.latch().hold()) {
            RoaringBitmap purged = Objects.requireNonNull(purgedDuringBuild);
            int kept = purged.isEmpty() ? count : 0;
            for (int i = kept; i < count; i++) {
                hashes[kept] = hashes[i];
                rows[kept] = rows[i];
                kept += purged.contains(rows[i]) ? 0 : 1;
            }
            feed.addToIndex(hashes, rows, kept);
        }
    }

    /** The caller holds the table's latch. */
    void remove(RoaringBitmap purged) {
        backlog.andNot(purged);
        if (purgedDuringBuild != null) {
            purgedDuringBuild.or(purged);
        }
        IndexScratch scratch = new IndexScratch();
        int[] rows = new int[Math.min(CHUNK_ROWS, purged.getCardinality())];
        try (Arena arena = table.vectors().arena()) {
            Vector[] values = newKeyVectors(arena);
            for (var chunks = purged.getBatchIterator(); chunks.hasNext(); ) {
                int count = chunks.nextBatch(rows);
                readKeys(rows, count, values);
                if (ordered != null) {
                    ordered.remove(ordered.intervals(values, count), rows);
                    continue;
                }
                int keyed = hashRows(values, rows, count, scratch);
                try (Latch held = entries.latch().hold()) {
                    entries.remove(scratch.hashes, scratch.rows, keyed);
                }
            }
        }
    }

    void free() {
        try (Latch held = entries.latch().hold()) {
            freed = true;
            entries.free();
            if (ordered != null) {
                ordered.tree.free();
            }
        }
    }

    Vector[] newKeyVectors(Arena arena) {
        Vector[] values = new Vector[columns.length];
        Arrays.setAll(values, i -> arena.vector(columns[i].type()));
        return values;
    }

    /** Indexed columns never change in place, so no snapshot is needed. */
    void readKeys(int[] rows, int count, Vector[] into) {
        for (int i = 0; i < columns.length; i++) {
            table.read(null, rows, count, columns[i], into[i]);
        }
    }

    /** Leaves the hashes and positions of the keys that get an entry, and returns their number. */
    int hash(Vector[] values, int count, IndexScratch scratch) {
        scratch.reserve(count);
        Keys.hash(values, count, seed, scratch.wideHashes);
        int keyed = 0;
        for (int word = 0; word < Bits.words(count); word++) {
            long present = Bits.lowMask(count - word * Long.SIZE);
            for (int i = 0; i < values.length; i++) {
                long valid = Bits.word(values[i].validityAddress(), word);
                if ((present & ~valid) != 0 && !key.nullable().contains(columns[i].id())) {
                    present &= valid;
                }
            }
            keyed = Bits.expand(present, word * Long.SIZE, scratch.positions, keyed);
        }
        for (int i = 0; i < keyed; i++) {
            scratch.hashes[i] = (int) (scratch.wideHashes[scratch.positions[i]] >>> Integer.SIZE);
        }
        return keyed;
    }

    int hashRows(Vector[] values, int[] rows, int count, IndexScratch scratch) {
        int keyed = hash(values, count, scratch);
        for (int i = 0; i < keyed; i++) {
            scratch.rows[i] = rows[scratch.positions[i]];
        }
        return keyed;
    }

    void add(int[] hashes, int[] rows, int count, @Nullable RoaringBitmap suspects) {
        table.cache().requireRoom(0);
        try (Latch held = entries.latch().hold()) {
            if (!freed) {
                table.cache().changing(() -> entries.add(hashes, rows, count, suspects));
            }
        }
    }

    void expect(int more) {
        try (Latch held = entries.latch().hold()) {
            table.cache().changing(() -> entries.expect(more));
        }
    }

    long entryCount() {
        try (Latch held = entries.latch().hold()) {
            return entries.size();
        }
    }
}
