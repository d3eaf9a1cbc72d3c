package dev.holdfast.core.table;

import dev.holdfast.core.index.HashTable;
import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.index.IndexStructure;
import dev.holdfast.core.index.IntervalTree;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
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

    private final Lifetime lifetime = new Lifetime();
    private final StoredColumn[] columns;
    final KeyEncoder encoder;
    final IndexStructure structure;

    /** Guards the structure and {@link #freed}. */
    final Latch latch = new Latch();

    boolean freed;

    /** Rows from before the index that are not in it yet. Guarded by the table's latch. */
    private final RoaringBitmap backlog;

    /** Rows whose entries the build may still be holding back. Guarded by the table's latch. */
    private @Nullable RoaringBitmap purgedDuringBuild;

    private volatile long firstStampServed;

    Index(int id, Table table, IndexKey key, long seed, RoaringBitmap backlog) {
        this.id = id;
        this.table = table;
        this.key = key;

        this.backlog = backlog;
        this.columns = key.columns().stream().map(table::column).toArray(StoredColumn[]::new);
        this.encoder = new KeyEncoder(key, seed);
        this.structure =
                key.isEquality()
                        ? new HashTable(table.cache(), latch, key.repeats())
                        : new IntervalTree(table.cache(), latch, IntervalTree.PAGE_BYTES);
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
        return structure instanceof HashTable
                ? new HashProbe(this, transaction, arena)
                : new IntervalProbe(this, transaction, arena);
    }

    /**
     * Adds the rows that were there before the index, while others go on writing.
     *
     * @return the rows whose key may be that of a row which was added before them
     */
    public RoaringBitmap build(Interrupts interrupts) {

        try (Arena arena = table.vectors().arena()) {
            IndexWriter writer = new IndexWriter(this, arena, new RoaringBitmap(), interrupts);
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
                writer.add(values, rows, count, true);
                if (count == 0 || writer.isFull()) {
                    writer.flush();
                    try (Latch held = table.latch().hold()) {
                        purgedDuringBuild = count == 0 ? null : new RoaringBitmap();
                    }
                }
            }
            return writer.suspects();
        }
    }

    /** Says that a load is over, so that the index may be written in the background. */
    public void writeSoon() {
        try (Latch held = latch.hold()) {
            structure.writeSoon();
        }
    }

    void save(CheckpointWriter checkpoint) {
        try (Latch held = latch.hold()) {
            structure.save(checkpoint);
        }
    }

    /** The rows purged since the build last flushed. The caller holds the table's latch. */
    RoaringBitmap purgedDuringBuild() {
        return Objects.requireNonNull(purgedDuringBuild);
    }

    /** The caller holds the table's latch. */
    void remove(RoaringBitmap purged) {
        backlog.andNot(purged);
        if (purgedDuringBuild != null) {
            purgedDuringBuild.or(purged);
        }
        IndexEntries entries = new IndexEntries();
        int[] rows = new int[Math.min(CHUNK_ROWS, purged.getCardinality())];
        try (Arena arena = table.vectors().arena()) {
            Vector[] values = newKeyVectors(arena);
            for (var chunks = purged.getBatchIterator(); chunks.hasNext(); ) {
                int count = chunks.nextBatch(rows);
                readKeys(rows, count, values);
                encoder.encode(values, rows, count, entries);
                try (Latch held = latch.hold()) {
                    structure.remove(entries);
                }
            }
        }
    }

    void free() {
        try (Latch held = latch.hold()) {
            freed = true;
            structure.free();
        }
    }

    /** Null if the key has several. */
    @Nullable StoredColumn onlyColumn() {
        return columns.length == 1 ? columns[0] : null;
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

    /** The length of all its pages. */
    public long bytes() {
        try (Latch held = latch.hold()) {
            return freed ? 0 : structure.bytes();
        }
    }
}
