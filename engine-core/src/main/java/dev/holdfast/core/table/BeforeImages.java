package dev.holdfast.core.table;

import dev.holdfast.core.memory.Bits;

/** A chunk of one column's before-images, which successive updates share. */
final class BeforeImages {
    final Chunk chunk;
    private final StoredColumn column;
    private int used;
    private int users;

    private BeforeImages(StoredColumn column, Chunk chunk) {
        this.column = column;
        this.chunk = chunk;
    }

    /**
     * The old values of one column for the rows of one update, in their order, from {@code start}.
     */
    record Share(BeforeImages images, int start) {
        StoredColumn column() {
            return images.column;
        }

        void release() {
            if (--images.users == 0) {
                images.chunk.free();
                if (images.column.images == images) {
                    images.column.images = null;
                }
            }
        }
    }

    static Share reserve(Table table, StoredColumn column, int rows) {
        BeforeImages current = column.images;
        if (current == null
                || current.used + rows > current.chunk.capacity()
                || current.chunk.heapBytes() > ByteHeap.FULL_BYTES) {
            int wanted =
                    Math.max(
                            rows,
                            current == null
                                    ? 0
                                    : Math.min(RowIds.BLOCK_SLOTS, 2 * current.chunk.capacity()));
            current =
                    new BeforeImages(
                            column, new Chunk(table, column, Bits.words(wanted) * Long.SIZE));
            column.images = current;
        }
        current.users++;
        current.used += rows;
        return new Share(current, current.used - rows);
    }
}
