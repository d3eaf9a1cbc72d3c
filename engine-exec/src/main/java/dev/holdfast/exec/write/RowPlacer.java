package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.parallel.Tasks;
import dev.holdfast.core.table.IndexWriter;
import dev.holdfast.core.table.TableInserter;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.KeyCheck;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.constraint.StoredRowReader;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Stores whole rows, enters them in every index and looks for their parents. For each key that
 * leaves a few suspects: the rows that may have an earlier rival, or lack a parent. No other row
 * does.
 *
 * <p>The keys of a large statement can be buffered, and entered many batches together: an index at
 * a time, which keeps that index in the CPU's cache, and several indexes side by side.
 */
public final class RowPlacer {
    private static final long NONE = -1;

    private final WriteContext context;
    private final TableInserter inserter;
    private final InputPositions positions = new InputPositions();
    private final List<NewKeyEnforcer> keys;

    // These two have an element for each of the keys.
    private final RoaringBitmap[] suspects;
    private final @Nullable KeyCheck[] parentChecks;

    /** The place in the input of the first row whose keys are buffered. */
    private long firstBuffered = NONE;

    RowPlacer(WriteContext context, TableDef table) {
        this.context = context;
        this.inserter =
                new TableInserter(
                        context.tables().storedForWriting(table),
                        context.transaction(),
                        context.arena());
        this.keys = context.activeRules(table).keys();
        this.suspects = new RoaringBitmap[keys.size()];
        this.parentChecks = new KeyCheck[keys.size()];
        Arrays.setAll(suspects, key -> new RoaringBitmap());
    }

    /** The ids of the last batch's rows. */
    public int[] rowIds() {
        return inserter.rowIds();
    }

    /** Where in the input the rows came from that were given to {@link #place}. */
    public InputPositions positions() {
        return positions;
    }

    /**
     * The suspects so far of one of the table's {@link TableRules#keys}, by its place among them.
     */
    public RoaringBitmap suspects(int key) {
        return suspects[key];
    }

    /**
     * Places the input's next rows. Once some are {@code buffered}, all must be until {@link
     * #flush}.
     */
    public void place(Batch rows, boolean buffered) {
        if (rows.size() == 0) {
            return;
        }
        if (buffered) {
            inserter.insert(rows, true);
            firstBuffered = firstBuffered == NONE ? positions.next() : firstBuffered;
        } else {
            store(rows);
            probeParents(rows);
        }
        positions.add(rowIds(), rows.size());
    }

    /** Stores and indexes rows. The caller goes on to probe for their parents, or undoes them. */
    public void store(Batch rows) {
        inserter.insert(rows, false);
        collectRivalled();
    }

    /** Looks for the parents of the rows that were just stored. */
    public void probeParents(Batch rows) {
        for (int key = 0; key < suspects.length; key++) {
            if (keys.get(key) instanceof ForeignKeyEnforcer) {
                probeParents(key, rows, null);
            }
        }
    }

    /** The same under one foreign key, for the chosen rows or for all. */
    void probeParents(int key, Batch rows, @Nullable BitSet chosen) {
        ForeignKeyEnforcer rule = (ForeignKeyEnforcer) keys.get(key);
        // A deferred child does not rely on its parent yet, and so holds up no one who deletes it.
        if (context.deferred().defers(rule)) {
            for (int i = 0; i < rows.size(); i++) {
                if (chosen == null || (chosen.get(i) && !rule.exempts(rows, i))) {
                    suspects[key].add(rowIds()[i]);
                }
            }
            return;
        }
        KeyCheck check = parentChecks[key];
        if (check == null) {
            check = rule.newCheck(context.tables(), context.arena());
            parentChecks[key] = check;
        }
        check.checkLatest(rows, KeyCheck.Filter.ALL, new Orphans(suspects[key], rowIds(), chosen));
    }

    /** Not a lambda, which is slow to make until the JIT's last tier. */
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    private record Orphans(RoaringBitmap suspects, int[] rowIds, @Nullable BitSet chosen)
            implements KeyCheck.Findings {
        @Override
        public void add(int index, @Nullable Blocker blocker) {
            if (chosen == null || chosen.get(index)) {
                suspects.add(rowIds[index]);
            }
        }
    }

    boolean hasBufferedKeys() {
        return firstBuffered != NONE;
    }

    /** Whether it is time to {@link #flush}. */
    public boolean isFull() {
        return inserter.indexWriters().stream().anyMatch(IndexWriter::isFull);
    }

    /** Enters the buffered keys, and looks for their rows' parents. */
    public void flush() {
        if (firstBuffered == NONE) {
            return;
        }
        RoaringBitmap rows = positions.rowsFrom(firstBuffered);
        firstBuffered = NONE;
        try (Arena arena = context.newArena()) {
            Tasks.runAll(flushTasks(rows, arena));
        }
        collectRivalled();
    }

    /** Leaves the suspects to the end of the statement. */
    public void queueSuspects() {
        for (int key = 0; key < suspects.length; key++) {
            if (!suspects[key].isEmpty()) {
                context.endOfStatement().recheck(keys.get(key), positions).or(suspects[key]);
                suspects[key].clear();
            }
        }
    }

    public void clearSuspects() {
        Arrays.stream(suspects).forEach(RoaringBitmap::clear);
    }

    private void collectRivalled() {
        for (int key = 0;
                key < suspects.length && keys.get(key) instanceof UniqueEnforcer rule;
                key++) {
            RoaringBitmap rivalled = inserter.suspects(rule.index().storeId());
            if (!rivalled.isEmpty()) {
                suspects[key].or(rivalled);
            }
        }
        inserter.forgetSuspects();
    }

    /**
     * One task per index. That of a foreign key goes on to look for the parents, and so starts
     * first.
     */
    private List<Runnable> flushTasks(RoaringBitmap rows, Arena owner) {
        List<Runnable> tasks = new ArrayList<>();
        for (IndexWriter writer : inserter.indexWriters()) {
            List<Runnable> steps = new ArrayList<>(List.of(writer::flush));
            for (int key = 0; key < suspects.length; key++) {
                if (keys.get(key) instanceof ForeignKeyEnforcer rule
                        && rule.key().storeId() == writer.index().id()) {
                    // A table's own keys are not all in their index yet.
                    if (rule.key().parentOid() == rule.table().oid()
                            || context.deferred().defers(rule)) {
                        suspects[key].or(rows);
                    } else {
                        steps.add(parentSearch(rule, rows, suspects[key], owner));
                    }
                }
            }
            tasks.add(steps.size() > 1 ? 0 : tasks.size(), () -> steps.forEach(Runnable::run));
        }
        return tasks;
    }

    private Runnable parentSearch(
            ForeignKeyEnforcer rule, RoaringBitmap rows, RoaringBitmap orphans, Arena owner) {
        // An arena serves one thread.
        Arena arena = context.newArena();
        owner.onClose(arena::close);
        KeyCheck check = rule.newBulkCheck(rows.getCardinality(), context.tables(), arena);
        StoredRowReader reader =
                new StoredRowReader(
                        rule.table(),
                        rule.columns(),
                        rows.getCardinality(),
                        context.tables(),
                        arena);
        KeyCheck.Findings findings = (index, blocker) -> orphans.add(reader.rows()[index]);
        return () ->
                reader.forEach(
                        rows, batch -> check.checkLatest(batch, KeyCheck.Filter.ALL, findings));
    }
}
