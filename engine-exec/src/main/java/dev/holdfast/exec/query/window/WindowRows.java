package dev.holdfast.exec.query.window;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.Sort;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The order of a window's rows, its partitions and its peers. An <em>index</em> counts rows in that
 * order, and a <em>row</em> counts them as they arrived.
 */
final class WindowRows {
    private final Vector[] keys;
    private final List<Sort.Key> order;
    private final int size;

    /** The address of the results of a {@link RadixSorter}. */
    private final long sorted;

    private final BitSet partitionStarts;

    /** Made at first use, since many functions pay no heed to peers. */
    private @Nullable BitSet peerStarts;

    WindowRows(Vector[] keys, List<Sort.Key> order, int size, QueryContext context) {
        this.keys = keys;
        this.order = order;
        this.size = size;
        this.sorted = context.arena().vector(SqlType.INTEGER).reserve(size).valuesAddress();
        int partitionKeys = keys.length - order.size();
        try (Arena scratch = context.newArena()) {
            KeyPacker packer = new KeyPacker(size, context, scratch);
            for (int i = 0; i < partitionKeys && size > 1; i++) {
                packer.addKey(keys[i], new Sort.Key(i, false, false));
            }
            packer.endPartitionKeys();
            for (int i = 0; i < order.size() && size > 1; i++) {
                packer.addKey(keys[partitionKeys + i], order.get(i));
            }
            new RadixSorter(packer, size, sorted, context, scratch).sort();
        }
        this.partitionStarts = starts(RadixSorter.STARTS_PARTITION);
    }

    int size() {
        return size;
    }

    int row(int index) {
        return result(index) & RadixSorter.ROW_MASK;
    }

    /** Gives the rows of {@code count} indexes. */
    void rows(int from, int count, int[] into) {
        for (int i = 0; i < count; i++) {
            into[i] = row(from + i);
        }
    }

    /** The index after the last of the partition that holds {@code index}. */
    int partitionEnd(int index) {
        return partitionStarts.nextSetBit(index + 1);
    }

    /** The index after the last peer of {@code index}. */
    int peerEnd(int index) {
        if (peerStarts == null) {
            peerStarts = starts(RadixSorter.STARTS_PEERS);
        }
        return peerStarts.nextSetBit(index + 1);
    }

    /** The one key of ORDER BY, from which a RANGE frame measures its offsets. */
    Sort.Key rangeKey() {
        return order.get(0);
    }

    Vector rangeValues() {
        return keys[rangeKey().column()];
    }

    /** The indexes that have a flag, and the one after the last. */
    private BitSet starts(int flag) {
        long[] words = new long[size / Long.SIZE + 1];
        for (int word = 0; word < words.length; word++) {
            int from = word * Long.SIZE;
            words[word] = flags(flag, from, Math.min(Long.SIZE, size - from));
        }
        words[size / Long.SIZE] |= 1L << size;
        return BitSet.valueOf(words);
    }

    private long flags(int flag, int from, int count) {
        long word = 0;
        for (int i = 0; i < count; i++) {
            word |= (long) (result(from + i) >>> flag & 1) << i;
        }
        return word;
    }

    private int result(int index) {
        return Memory.getInt(sorted + (long) index * Integer.BYTES);
    }
}
