package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexFeed;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.enforce.ForeignKeyEnforcer;
import dev.holdfast.exec.enforce.ParentProbe;
import dev.holdfast.exec.enforce.RowChunks;
import dev.holdfast.exec.enforce.TableRules;
import dev.holdfast.exec.enforce.UniqueEnforcer;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.trigger.TriggerFeed;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Places the new rows of a large statement. It stores each batch at once, but enters the keys of
 * many batches together: an index at a time, which keeps that index in the CPU's cache, and several
 * indexes side by side. The errors are those that {@link RowPlacer} would give batch by batch.
 */
final class BulkPlacer {
    private final Execution execution;
    private final TableRules rules;
    private final Table stored;
    private final InputPositions positions;
    private final @Nullable TriggerFeed triggers;
    private final Map<Integer, IndexFeed> feeds = new LinkedHashMap<>();
    private RoaringBitmap unsettled = new RoaringBitmap();
    private int[] rowIds = {};

    BulkPlacer(Execution execution, TableDef table, InputPositions positions) {
        this.execution = execution;
        this.rules = execution.engine().rules(table);
        this.stored = execution.storedForWriting(table);
        this.positions = positions;
        this.triggers = TriggerFeed.ofInserts(execution, table);
    }

    void store(Batch rows) {
        if (rowIds.length < rows.size()) {
            rowIds = new int[rows.size()];
        }
        for (Index index : stored.writer().insert(execution.transaction(), rows, rowIds)) {
            feeds.computeIfAbsent(index.id(), id -> new IndexFeed(index, execution.arena()))
                    .add(rows, rowIds, true);
        }
        if (triggers != null) {
            triggers.inserted(rows, positions.next());
        }
        positions.add(rowIds, rows.size(), unsettled);
    }

    boolean isFull() {
        return feeds.values().stream().anyMatch(IndexFeed::isFull);
    }

    /**
     * Indexes the rows stored so far, throws the error of the first duplicate, and queues the
     * doubtful orphans.
     */
    void settle() {
        if (unsettled.isEmpty()) {
            return;
        }
        RoaringBitmap rows = unsettled;
        unsettled = new RoaringBitmap();
        Map<Long, RoaringBitmap> doubtful = new HashMap<>();
        try (Arena arena = execution.newArena()) {
            Tasks.runAll(tasks(rows, doubtful, arena));
        }
        throwFirstDuplicate();
        for (ForeignKeyEnforcer key : rules.foreignKeys()) {
            RoaringBitmap queued = doubtful.getOrDefault(key.id(), rows);
            if (!queued.isEmpty()) {
                execution.endOfStatement().recheck(key, positions).or(queued);
            }
        }
    }

    /**
     * One task per index. That of a foreign key goes on to look for the parents, and so starts
     * first.
     */
    private List<Runnable> tasks(
            RoaringBitmap rows, Map<Long, RoaringBitmap> doubtful, Arena owner) {
        List<Runnable> tasks = new ArrayList<>();
        feeds.forEach(
                (id, feed) -> {
                    List<Runnable> steps = new ArrayList<>(List.of(feed::flush));
                    for (ForeignKeyEnforcer key : rules.foreignKeys()) {
                        // A table's own keys are not all in their index yet.
                        if (key.key().storeId() == id
                                && key.key().parentOid() != key.table().oid()
                                && !execution.deferred().defers(key)) {
                            steps.add(
                                    parentSearch(
                                            key,
                                            rows,
                                            doubtful.computeIfAbsent(
                                                    key.id(), absent -> new RoaringBitmap()),
                                            owner));
                        }
                    }
                    tasks.add(
                            steps.size() > 1 ? 0 : tasks.size(),
                            () -> steps.forEach(Runnable::run));
                });
        return tasks;
    }

    private Runnable parentSearch(
            ForeignKeyEnforcer key, RoaringBitmap rows, RoaringBitmap orphans, Arena owner) {
        // An arena serves one thread.
        Arena arena = execution.newArena();
        owner.onClose(arena::close);
        ParentProbe parents = new ParentProbe(key, execution, arena);
        RowChunks chunks =
                new RowChunks(key.table(), key.columns(), rows.getCardinality(), execution, arena);
        return () ->
                chunks.forEach(
                        rows,
                        batch ->
                                parents.findOrphans(
                                        batch,
                                        (index, blocker) -> orphans.add(chunks.rows()[index])));
    }

    private void throwFirstDuplicate() {
        UniqueEnforcer broken = null;
        InputPositions.Place first = null;
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            RoaringBitmap suspects =
                    Objects.requireNonNull(feeds.get(key.index().storeId())).takeSuspects();
            if (suspects.isEmpty()) {
                continue;
            }
            if (key.timing() != ConstraintDef.Timing.NOT_DEFERRABLE) {
                execution.endOfStatement().recheck(key, positions).or(suspects);
                continue;
            }
            RoaringBitmap duplicates = key.violators(suspects, execution);
            InputPositions.Place place =
                    duplicates.isEmpty() ? null : positions.earliest(duplicates);
            if (place != null && (first == null || place.position() < first.position())) {
                first = place;
                broken = key;
            }
        }
        if (broken != null && first != null) {
            throw broken.explainStored(first.row(), first.position(), execution);
        }
    }
}
