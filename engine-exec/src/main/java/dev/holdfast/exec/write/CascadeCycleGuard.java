package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * Counts how often actions have moved each row. Swapping keys within a cycle of ON UPDATE CASCADE
 * would otherwise swap them back and forth for ever.
 */
final class CascadeCycleGuard {
    private static final int LIMIT = 64;

    /** At index n, the rows that are the result of n + 1 moves. */
    private final List<RoaringBitmap> moved = new ArrayList<>();

    void noteMove(int row, int successor, Catalog.Reference reference) {
        int generation = moved.size();
        while (generation > 0 && !moved.get(generation - 1).contains(row)) {
            generation--;
        }
        if (generation == LIMIT) {
            throw SqlState.TRIGGERED_DATA_CHANGE_VIOLATION
                    .error(
                            "foreign key constraint \""
                                    + reference.constraint().name()
                                    + "\" keeps changing the same row of table \""
                                    + reference.child().name()
                                    + "\"")
                    .withDetail(
                            "The new keys chase each other round a cycle of ON UPDATE CASCADE.");
        }
        if (generation == moved.size()) {
            moved.add(new RoaringBitmap());
        }
        moved.get(generation).add(successor);
    }
}
