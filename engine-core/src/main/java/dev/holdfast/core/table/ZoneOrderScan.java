package dev.holdfast.core.table;

import dev.holdfast.core.page.Latch;
import dev.holdfast.core.txn.Snapshot;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Finds the rows that a snapshot sees, block by block in the order of one integer column's zone
 * maps, so that a reader of the first few values can stop early. A zone map covers every value that
 * any snapshot may see in its block.
 */
public final class ZoneOrderScan {
    /**
     * An order of a column's values.
     *
     * @param notNull whether a constraint keeps NULL out of the column's current rows
     */
    public record Order(int column, boolean descending, boolean nullsFirst, boolean notNull) {}

    private record Zone(long leastRank, int block) implements Comparable<Zone> {
        @Override
        public int compareTo(Zone other) {
            return leastRank != other.leastRank
                    ? Long.compare(leastRank, other.leastRank)
                    : Integer.compare(block, other.block);
        }
    }

    private final TableScan scan;
    private final PriorityQueue<Zone> unread = new PriorityQueue<>();
    private @Nullable Zone current;

    public ZoneOrderScan(
            Table table, Snapshot snapshot, List<TableScan.Bounds> bounds, Order order) {
        this.scan = new TableScan(table, snapshot, bounds);
        try (Latch held = table.latch().hold()) {
            for (int block = 0; block < table.blocks().size(); block++) {
                unread.add(new Zone(leastRank(table.block(block), order), block));
                table.latch().unpinAll();
            }
        }
    }

    /**
     * A number that is less for a value that comes earlier. NULL shares the least rank, or the
     * greatest.
     */
    public static long rank(long value, boolean descending) {
        return descending ? ~value : value;
    }

    /**
     * Fills {@code rows} with the next ids, all of one block. Returns their number, which is 0 once
     * no block is left that may hold a rank of at most {@code limit}. The limit must not grow.
     */
    public int next(int[] rows, long limit) {
        int count = current == null || current.leastRank > limit ? 0 : scan.next(rows);
        while (count == 0) {
            current = unread.poll();
            if (current == null || current.leastRank > limit) {
                return 0;
            }
            scan.restrictTo(current.block);
            count = scan.next(rows);
        }
        return count;
    }

    private static long leastRank(Block block, Order order) {
        Chunk chunk = order.column < block.chunks.length ? block.chunks[order.column] : null;
        if (chunk == null) {
            return Long.MIN_VALUE;
        }
        // Zone maps leave NULL out. An older version of a row may be NULL where the page, or the
        // constraint, says otherwise.
        boolean mayLeadWithNull =
                order.nullsFirst
                        && !(order.notNull && block.versions.isEmpty())
                        && (block.versions.hasUpdates() || chunk.holdsNull(block.occupied));
        return mayLeadWithNull ? Long.MIN_VALUE : chunk.leastRank(order.descending);
    }
}
