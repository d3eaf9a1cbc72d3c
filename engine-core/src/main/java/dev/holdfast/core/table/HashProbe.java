package dev.holdfast.core.table;

import dev.holdfast.core.index.HashTable;
import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Looks up keys in a hash table, and reads the keys of many candidate rows together. */
final class HashProbe extends IndexProbe {
    private static final int QUEUE_ROWS = 1024;
    private static final int ROWS_BEFORE_ASKING = 32;

    private final HashTable hashTable;
    private final Vector[] firstKeys;
    private final @Nullable SettledKeyFinder settledFinder;
    private int[] queuedRows = {};
    private int[] queuedPositions = {};
    private int queued;

    /** The last position for which the visitor wants no more rows. */
    private int satisfied;

    /** The end of the first candidates whose chains are in the CPU's cache. */
    private int loaded;

    /** How many keys have a first candidate. */
    private int found;

    HashProbe(Index index, Transaction transaction, Arena arena) {
        super(index, transaction, arena);
        this.hashTable = (HashTable) index.structure;
        this.firstKeys = index.newKeyVectors(arena);
        this.settledFinder = SettledKeyFinder.of(index);
    }

    @Override
    public void find(Vector[] keys, int count, Visitor visitor) {
        index.encoder.encode(keys, count, entries);
        try (Latch tableHeld = table.latch().hold();
                Latch indexHeld = index.latch.hold()) {
            findFirstCandidates();
            byte[] settled = visitor.settledKeys();
            if (settled != null && settledFinder != null) {
                found = settledFinder.mark(entries, found, keys[0], settled);
            }
            if (found > 0) {
                visitCandidates(keys, visitor);
            }
        }
    }

    private void visitCandidates(Vector[] keys, Visitor visitor) {
        status.start();
        deleted.start(visitor);
        satisfied = -1;
        queued = 0;
        loaded = 0;
        index.readKeys(entries.rows, found, firstKeys);
        for (int i = 0; i < found; i++) {
            int position = entries.positions[i];
            if (queued > 0) {
                queue(position, entries.rows[i]);
                visitOthers(keys, i, visitor);
            } else if (!Keys.equal(keys, position, firstKeys, i)
                    || !visit(position, entries.rows[i], visitor)) {
                visitOthers(keys, i, visitor);
            }
            // Where keys rarely repeat, the next key is likely to need no queue.
            if (queued > 0 && (!index.key().repeats() || queued >= QUEUE_ROWS || i == found - 1)) {
                visitQueued(keys, visitor);
            }
        }
    }

    /** Drops the keys without a candidate from the entries. */
    private void findFirstCandidates() {
        hashTable.findFirst(entries.hashes, entries.size, entries.rows);
        found = 0;
        for (int i = 0; i < entries.size; i++) {
            entries.hashes[found] = entries.hashes[i];
            entries.positions[found] = entries.positions[i];
            entries.rows[found] = entries.rows[i];
            found += entries.rows[i] != HashTable.NONE ? 1 : 0;
        }
    }

    /** Queues the key's other candidates, whose keys are then read together. */
    private void visitOthers(Vector[] keys, int candidate, Visitor visitor) {
        int position = entries.positions[candidate];
        int queuedBefore = queued;
        if (index.key().repeats() && candidate >= loaded) {
            loaded = hashTable.loadChains(entries.rows, candidate, found);
        }
        hashTable.visit(
                entries.hashes[candidate],
                deleted,
                row -> {
                    if (row != entries.rows[candidate]) {
                        queue(position, row);
                    }
                    // A visitor may want just one of a million rows, so it is asked again before
                    // long.
                    if (queued >= QUEUE_ROWS || queued - queuedBefore == ROWS_BEFORE_ASKING) {
                        visitQueued(keys, visitor);
                    }
                    return satisfied == position;
                });
    }

    private void queue(int position, int row) {
        if (queued == queuedRows.length) {
            queuedRows = Arrays.copyOf(queuedRows, Math.max(4, 2 * queued));
            queuedPositions = Arrays.copyOf(queuedPositions, queuedRows.length);
        }
        queuedPositions[queued] = position;
        queuedRows[queued++] = row;
    }

    private void visitQueued(Vector[] keys, Visitor visitor) {
        int count = queued;
        queued = 0;
        index.readKeys(queuedRows, count, otherKey);
        for (int i = 0; i < count; i++) {
            int position = queuedPositions[i];
            if (position != satisfied
                    && Keys.equal(keys, position, otherKey, i)
                    && visit(position, queuedRows[i], visitor)) {
                satisfied = position;
            }
        }
    }
}
