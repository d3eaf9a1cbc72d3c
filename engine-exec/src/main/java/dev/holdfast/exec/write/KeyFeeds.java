package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.core.table.IndexWriter;
import dev.holdfast.core.table.TableInserter;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.KeyEnforcer;
import dev.holdfast.exec.constraint.KnownParents;
import dev.holdfast.exec.constraint.StoredRowReader;
import dev.holdfast.exec.constraint.TableRules;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.roaringbitmap.RoaringBitmap;

/**
 * Stores the new rows of a table at once, but enters the keys of many batches together: an index at
 * a time, which keeps that index in the CPU's cache, and several indexes side by side.
 */
public final class KeyFeeds {
    /**
     * Rows whose keys have just been entered, and by the id of a rule those that it has not cleared
     * yet.
     */
    public record Entered(RoaringBitmap rows, Map<Long, RoaringBitmap> doubtful) {
        /** The rows that may have an earlier rival, or lack a parent. No other row does. */
        public RoaringBitmap suspects(KeyEnforcer rule) {
            return doubtful.getOrDefault(rule.id(), rows);
        }
    }

    private final WriteContext context;
    private final TableRules rules;

    private final InputPositions positions;
    private final TableInserter table;
    private RoaringBitmap waiting = new RoaringBitmap();

    /** {@code positions} hears of each row that is stored. */
    public KeyFeeds(WriteContext context, TableDef table, InputPositions positions) {
        this.context = context;
        this.rules = context.rules(table);
        this.table =
                new TableInserter(
                        context.tables().storedForWriting(table),
                        context.transaction(),
                        context.arena());
        this.positions = positions;
    }

    /**
     * Returns the ids of the rows, good until the next call.
     *
     * @param holdBack pays for many batches; once it is set, it must be until {@link #enter}
     */
    public int[] store(Batch rows, boolean holdBack) {
        table.insert(rows, holdBack);
        positions.add(table.rowIds(), rows.size(), waiting);
        return table.rowIds();
    }

    public boolean isFull() {
        return table.feeds().stream().anyMatch(IndexWriter::isFull);
    }

    /** Indexes the rows that were stored since the last call, and looks for their parents. */
    public Entered enter() {
        Entered entered = new Entered(waiting, new HashMap<>());
        waiting = new RoaringBitmap();
        if (entered.rows.isEmpty()) {
            return entered;
        }
        try (Arena arena = context.newArena()) {
            Tasks.runAll(tasks(entered.rows, entered.doubtful, arena));
        }
        for (UniqueEnforcer key : rules.uniqueKeys()) {
            entered.doubtful.put(key.id(), table.suspects(key.index().storeId()).clone());
        }
        table.forgetSuspects();
        return entered;
    }

    /**
     * One task per index. That of a foreign key goes on to look for the parents, and so starts
     * first.
     */
    private List<Runnable> tasks(
            RoaringBitmap rows, Map<Long, RoaringBitmap> doubtful, Arena owner) {
        List<Runnable> tasks = new ArrayList<>();
        for (IndexWriter feed : table.feeds()) {
            List<Runnable> steps = new ArrayList<>(List.of(feed::flush));
            for (ForeignKeyEnforcer key : rules.foreignKeys()) {
                // A table's own keys are not all in their index yet.
                if (key.key().storeId() == feed.index().id()
                        && key.key().parentOid() != key.table().oid()
                        && !context.deferred().defers(key)) {
                    steps.add(
                            parentSearch(
                                    key,
                                    rows,
                                    doubtful.computeIfAbsent(
                                            key.id(), absent -> new RoaringBitmap()),
                                    owner));
                }
            }
            tasks.add(steps.size() > 1 ? 0 : tasks.size(), () -> steps.forEach(Runnable::run));
        }
        return tasks;
    }

    private Runnable parentSearch(
            ForeignKeyEnforcer key, RoaringBitmap rows, RoaringBitmap orphans, Arena owner) {
        // An arena serves one thread.
        Arena arena = context.newArena();
        owner.onClose(arena::close);
        KnownParents parents =
                new KnownParents(key, rows.getCardinality(), context.tables(), arena);
        StoredRowReader chunks =
                new StoredRowReader(
                        key.table(), key.columns(), rows.getCardinality(), context.tables(), arena);
        return () ->
                chunks.forEach(
                        rows,
                        batch ->
                                parents.findOrphans(
                                        batch,
                                        (index, blocker) -> orphans.add(chunks.rows()[index])));
    }
}
