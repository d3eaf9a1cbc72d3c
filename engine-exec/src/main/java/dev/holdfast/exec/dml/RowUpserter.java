package dev.holdfast.exec.dml;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.RowLocks;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.UniqueEnforcer;
import dev.holdfast.exec.context.WriteConflictHandler;
import dev.holdfast.exec.expr.rule.IndexExpressionEnforcer;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowInserter;
import dev.holdfast.exec.write.RowPlacer;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Inserts or updates proposed rows with the result of taking them one by one. It does so a run at a
 * time: a run ends before the first row that must wait, or whose fate depends on an update in it.
 */
final class RowUpserter {
    private final WriteContext context;
    private final TableDef table;
    private final Table stored;
    private final RowInserter inserter;
    private final RowPlacer placer;
    private final List<UniqueEnforcer> uniqueKeys;
    private final List<Arbiter> arbiters = new ArrayList<>();

    /**
     * The first arbiter that is deferrable, and so refuses each row that gets past the older ones.
     */
    private final @Nullable UniqueEnforcer deferrable;

    private final @Nullable ConflictUpdater updater;
    private final Returning.@Nullable Collector returned;
    private final List<IndexExpressionEnforcer> indexExpressions;
    private final Vector spare;
    private final int longestRun;
    private final Batch rest;
    private final Batch fresh;

    /** The rows that the statement has inserted or updated. DO UPDATE may meet none of them. */
    private final RoaringBitmap affected;

    private long count;

    /**
     * The first rows of a batch: for each the stored row in its way, and the positions of those to
     * insert.
     */
    @SuppressWarnings("ArrayRecordComponent") // Runs are never compared.
    private record Run(int length, int[] holders, int[] inserts, @Nullable Blocker blocker) {}

    RowUpserter(
            Upsert upsert,
            RowInserter inserter,
            Returning.@Nullable Collector returned,
            WriteContext context) {
        TableDef table = upsert.table();
        Assignments set = upsert.set();
        this.context = context;
        this.stored = context.tables().stored(table);
        this.inserter = inserter;
        this.table = table;
        this.affected =
                Objects.requireNonNullElseGet(context.writtenRows(table), RoaringBitmap::new);
        this.placer = inserter.pipeline().placer();
        this.uniqueKeys = context.rules(table).uniqueKeys();
        this.indexExpressions = context.rules(table).indexExpressions();
        this.spare = context.arena().vector(SqlType.BOOLEAN);
        this.returned = returned;
        UniqueEnforcer firstDeferrable = null;
        for (UniqueEnforcer key : uniqueKeys) {
            if (firstDeferrable == null && upsert.arbiters().contains(key.index().oid())) {
                if (key.timing() == ConstraintDef.Timing.NOT_DEFERRABLE) {
                    arbiters.add(new Arbiter(key, stored, context));
                } else {
                    firstDeferrable = key;
                }
            }
        }
        this.deferrable = firstDeferrable;
        this.updater = set == null ? null : new ConflictUpdater(upsert, set, returned, context);
        this.longestRun = set != null && changesArbiter(table, set) ? 1 : Integer.MAX_VALUE;
        this.rest = new Batch(table.width());
        this.fresh = new Batch(table.width());
    }

    boolean needsSingleRows() {
        return updater != null && updater.needsSingleRows();
    }

    long count() {
        return count;
    }

    /** Takes whole rows that have passed the rules which need no store. */
    void upsert(Batch rows) {
        for (int from = 0; from < rows.size(); ) {
            context.checkInterrupts();
            int length = Math.min(longestRun, rows.size() - from);
            from +=
                    takeRun(
                            length == rows.size()
                                    ? rows
                                    : rest.resize(0).append(rows, from, length, context.arena()));
        }
    }

    /**
     * Returns how many rows it has dealt with, which is none if another transaction came between.
     */
    private int takeRun(Batch rows) {
        Transaction transaction = context.transaction();
        Transaction.Savepoint start = transaction.savepoint();
        Run run;
        // One upsert at a time looks and stores, so that of two with one key the second sees the
        // first.
        synchronized (stored.writer()) {
            run = plan(rows);
            if (run.inserts.length > 0) {
                placer.store(fresh.gather(rows, run.inserts, run.inserts.length, context.arena()));
            }
        }
        if (run.length == 0) {
            if (run.blocker == null) {
                throw deferrable != null && run.holders[0] == Arbiter.NONE
                        ? cannotArbitrate(deferrable)
                        : affectedTwice();
            }
            transaction.await(run.blocker);
            return 0;
        }
        if (!keepsItsKeys() || !takeHolders(run)) {
            if (run.inserts.length > 0) {
                transaction.rollbackTo(start);
                placer.clearSuspects();
            }
            return 0;
        }
        finish(rows, run);
        return run.length;
    }

    private Run plan(Batch rows) {
        int[] holders = new int[rows.size()];
        Arrays.fill(holders, Arbiter.NONE);
        Map<Integer, Blocker> blockers = new HashMap<>();
        arbiters.forEach(arbiter -> arbiter.findHolders(rows, holders, blockers));
        RoaringBitmap met = new RoaringBitmap();
        int[] inserts = new int[rows.size()];
        int insertCount = 0;
        Blocker blocker = null;
        int length = 0;
        for (; length < rows.size(); length++) {
            int holder = holders[length];
            if (holder != Arbiter.NONE) {
                if (updater != null && (affected.contains(holder) || !met.checkedAdd(holder))) {
                    break;
                }
            } else if (repeats(length)) {
                if (updater != null) {
                    break;
                }
            } else if (!blockers.isEmpty() && blockers.containsKey(length)) {
                blocker = blockers.get(length);
                break;
            } else if (deferrable != null) {
                break;
            } else {
                for (Arbiter arbiter : arbiters) {
                    arbiter.admit(length);
                }
                inserts[insertCount++] = length;
            }
        }
        return new Run(length, holders, Arrays.copyOf(inserts, insertCount), blocker);
    }

    private boolean repeats(int position) {
        for (Arbiter arbiter : arbiters) {
            if (arbiter.repeats(position)) {
                return true;
            }
        }
        return false;
    }

    /** A plain INSERT or an UPDATE may have taken a key between the look and the store. */
    private boolean keepsItsKeys() {
        for (Arbiter arbiter : arbiters) {
            RoaringBitmap suspects = placer.suspects(uniqueKeys.indexOf(arbiter.enforcer()));
            if (!suspects.isEmpty()
                    && !arbiter.enforcer().violators(suspects, context.tables()).isEmpty()) {
                return false;
            }
        }
        return true;
    }

    /** Locks the rows that are to be updated. Returns false if one of them has gone meanwhile. */
    private boolean takeHolders(Run run) {
        int[] rows =
                Arrays.stream(run.holders, 0, run.length)
                        .filter(row -> row != Arbiter.NONE)
                        .toArray();
        if (rows.length == 0) {
            return true;
        }
        if (updater != null) {
            RowLocks.lockWaiting(
                    stored, context.transaction(), rows, rows.length, RowLock.NO_KEY_UPDATE);
        } else if (!context.tables().conflicts().hasFixedSnapshot()) {
            return true;
        }
        if (stored.keepVisible(context.tables().writingView(), rows, rows.length) < rows.length) {
            if (context.tables().conflicts().hasFixedSnapshot()) {
                throw WriteConflictHandler.concurrentUpdate();
            }
            return false;
        }
        if (updater != null && context.tables().conflicts().hasFixedSnapshot()) {
            stored.writer()
                    .lock(context.tables().writingView(), rows, rows.length, RowLock.NO_KEY_UPDATE);
        }
        return true;
    }

    private void finish(Batch rows, Run run) {
        int inserted = run.inserts.length;
        if (inserted > 0) {
            checkIndexExpressions();
            inserter.checkAtEnd(fresh);
        }
        count += inserted;
        if (updater == null) {
            context.noteWritten(table, placer.rowIds(), inserted);
            if (returned != null && inserted > 0) {
                returned.add(fresh);
            }
            return;
        }
        affected.addN(placer.rowIds(), 0, inserted);
        int[] rowIds = Arrays.copyOf(run.holders, run.length);
        BitSet isNew = new BitSet();
        for (int i = 0; i < inserted; i++) {
            rowIds[run.inserts[i]] = placer.rowIds()[i];
            isNew.set(run.inserts[i]);
        }
        count += updater.update(rows, rowIds, isNew, affected);
    }

    private void checkIndexExpressions() {
        for (IndexExpressionEnforcer index : indexExpressions) {
            Violations found = new Violations(context, -1);
            index.check(fresh, spare, found);
            found.throwFirst();
        }
    }

    private boolean changesArbiter(TableDef table, Assignments set) {
        BitSet assigned = new BitSet();
        set.columns().forEach(column -> assigned.set(column.id()));
        BitSet regenerated = Generation.affectedBy(table, assigned);
        if (arbiters.stream()
                .anyMatch(
                        arbiter ->
                                arbiter.enforcer().columns().stream().anyMatch(regenerated::get))) {
            return true;
        }
        for (int i = 0; i < set.columns().size(); i++) {
            ColumnDef column = set.columns().get(i);
            if (!set.values().get(i).equals(Upsert.excluded(table, column))
                    && arbiters.stream()
                            .anyMatch(
                                    arbiter ->
                                            arbiter.enforcer().columns().contains(column.id()))) {
                return true;
            }
        }
        return false;
    }

    private static SqlException cannotArbitrate(UniqueEnforcer key) {
        return SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                .error(
                        "ON CONFLICT does not support deferrable unique constraints/exclusion constraints as arbiters")
                .withDetail("The constraint \"" + key.name() + "\" is deferrable.");
    }

    private static SqlException affectedTwice() {
        return SqlState.CARDINALITY_VIOLATION
                .error("ON CONFLICT DO UPDATE command cannot affect row a second time")
                .withHint("Make sure that no two of the proposed rows have the same key.");
    }
}
