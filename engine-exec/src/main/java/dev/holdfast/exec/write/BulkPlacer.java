package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Places the new rows of a large statement through {@link KeyFeeds}. The errors are those that
 * {@link RowPlacer} would give batch by batch.
 */
final class BulkPlacer {
    private final WriteContext context;
    private final TableRules rules;

    private final InputPositions positions;
    private final @Nullable TriggerCollector triggers;
    private final KeyFeeds feeds;

    BulkPlacer(WriteContext context, TableDef table, InputPositions positions) {
        this.context = context;
        this.rules = context.rules(table);
        this.feeds = new KeyFeeds(context, table, positions);
        this.positions = positions;
        this.triggers = TriggerCollector.ofInserts(context, table);
    }

    void store(Batch rows) {
        long position = positions.next();
        feeds.store(rows, true);
        if (triggers != null) {
            triggers.inserted(rows, position);
        }
    }

    boolean isFull() {
        return feeds.isFull();
    }

    /**
     * Indexes the rows stored so far, throws the error of the first duplicate, and queues the
     * doubtful orphans.
     */
    void settle() {
        KeyFeeds.Entered entered = feeds.enter();
        throwFirstDuplicate(entered);
        for (ForeignKeyEnforcer key : rules.foreignKeys()) {
            RoaringBitmap queued = entered.suspects(key);
            if (!queued.isEmpty()) {
                context.endOfStatement().recheck(key, positions).or(queued);
            }
        }
    }

    private void throwFirstDuplicate(KeyFeeds.Entered entered) {
        UniqueEnforcer broken = null;
        InputPositions.Place first = null;
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            RoaringBitmap suspects = entered.suspects(key);
            if (suspects.isEmpty()) {
                continue;
            }
            if (key.timing() != ConstraintDef.Timing.NOT_DEFERRABLE) {
                context.endOfStatement().recheck(key, positions).or(suspects);
                continue;
            }
            RoaringBitmap duplicates = key.violators(suspects, context.tables());
            InputPositions.Place place =
                    duplicates.isEmpty() ? null : positions.earliest(duplicates);
            if (place != null && (first == null || place.position() < first.position())) {
                first = place;
                broken = key;
            }
        }
        if (broken != null && first != null) {
            throw broken.explainStored(first.row(), first.position(), context.tables());
        }
    }
}
