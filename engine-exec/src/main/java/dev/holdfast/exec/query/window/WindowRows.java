package dev.holdfast.exec.query.window;

import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.LongArray;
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
    private final QueryContext context;
    private final LongArray sorted;
    private final BitSet partitionStarts;

    /** Made at first use, since many functions pay no heed to peers. */
    private @Nullable BitSet peerStarts;

    WindowRows(Vector[] keys, List<Sort.Key> order, int size, QueryContext context) {
        this.keys = keys;
        this.order = order;
        this.size = size;
        this.context = context;
        this.sorted = new LongArray(context.arena());
        int partitionKeys = keys.length - order.size();
        try (Arena scratch = context.newArena()) {
            RadixSorter sorter = new RadixSorter(sorted, size, context, scratch);
            for (int i = 0; i < keys.length && size > 1; i++) {
                Sort.Key key =
                        i < partitionKeys
                                ? new Sort.Key(i, false, false)
                                : order.get(i - partitionKeys);
                sorter.addKey(keys[i], key);
            }
            sorter.sort();
        }
        this.partitionStarts = new BitSet(size + 1);
        partitionStarts.set(size);
        for (int i = 0; i < partitionKeys; i++) {
            markChanges(keys[i], partitionStarts);
        }
    }

    int size() {
        return size;
    }

    int row(int index) {
        return (int) sorted.get(index);
    }

    /** The index after the last of the partition that holds {@code index}. */
    int partitionEnd(int index) {
        return partitionStarts.nextSetBit(index + 1);
    }

    /** The index after the last peer of {@code index}. */
    int peerEnd(int index) {
        BitSet starts = peerStarts;
        if (starts == null) {
            starts = (BitSet) partitionStarts.clone();
            for (Sort.Key key : order) {
                markChanges(keys[key.column()], starts);
            }
            peerStarts = starts;
        }
        return starts.nextSetBit(index + 1);
    }

    /** The one key of ORDER BY, from which a RANGE frame measures its offsets. */
    Sort.Key rangeKey() {
        return order.get(0);
    }

    Vector rangeValues() {
        return keys[rangeKey().column()];
    }

    private void markChanges(Vector key, BitSet starts) {
        context.checkInterrupts();
        if (size > 0 && key.layout().isInteger() && !key.hasNulls(size)) {
            long previous = key.getLong(row(0));
            for (int index = 1; index < size; index++) {
                long value = key.getLong(row(index));
                if (value != previous) {
                    starts.set(index);
                }
                previous = value;
            }
            return;
        }
        for (int index = 1; index < size; index++) {
            if (index % Batch.DEFAULT_ROWS == 0) {
                context.checkInterrupts();
            }
            if (!starts.get(index) && !Keys.equal(key, row(index - 1), key, row(index))) {
                starts.set(index);
            }
        }
    }
}
