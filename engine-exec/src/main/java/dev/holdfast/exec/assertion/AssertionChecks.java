package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.table.RowChange;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.txn.LockMode;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.GroupTable;
import dev.holdfast.exec.query.Plan;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Keeps one transaction to the assertions. It learns what a statement has changed from the undo
 * log, so no writer needs to know of them.
 */
public final class AssertionChecks {
    private final Assertions assertions;
    private final Transaction transaction;

    /**
     * By the OID of an assertion, what is still to be checked. A rollback to a savepoint may leave
     * keys here that need no check.
     */
    private final Map<Integer, TouchedKeys> pending = new TreeMap<>();

    /** Deferred keys that have been checked. A rollback to a savepoint may need them again. */
    private final List<TouchedKeys> checked = new ArrayList<>(0);

    private boolean hasLocks;

    public AssertionChecks(Assertions assertions, Transaction transaction) {
        this.assertions = assertions;
        this.transaction = transaction;
    }

    public boolean hasPending() {
        return !pending.isEmpty();
    }

    public AssertionPlan planOf(AssertionDef assertion, Catalog catalog) {
        return assertions.planOf(assertion, catalog);
    }

    /**
     * Notes what a statement has touched, and throws if it leaves an assertion false that is not
     * {@code deferred}.
     *
     * @param before the catalog as it was at {@code start}
     */
    public void endStatement(
            QueryContext context,
            Transaction.Savepoint start,
            Catalog before,
            Predicate<AssertionDef> deferred) {
        for (AssertionDef assertion : context.catalog().assertions()) {
            TouchedKeys earlier = pending.get(assertion.oid());
            TouchedKeys touched =
                    before.find(assertion.oid()) == null
                            ? earlier
                            : collect(assertion, context, start, before);
            if (touched == null || deferred.test(assertion)) {
                continue;
            }
            try {
                check(assertion, touched, context);
            } finally {
                if (earlier == null) {
                    pending.remove(assertion.oid());
                    touched.close();
                }
            }
            if (earlier != null) {
                pending.remove(assertion.oid());
                checked.add(earlier);
                transaction.record(Change.undoneBy(() -> restore(assertion.oid(), earlier)));
            }
        }
    }

    /**
     * Notes the assertions that a statement within another has created. The outer one may go on to
     * change their tables.
     */
    public void endInnerStatement(QueryContext context, Catalog before) {
        Catalog catalog = context.catalog();
        if (catalog != before) {
            for (AssertionDef assertion : catalog.assertions()) {
                if (before.find(assertion.oid()) == null) {
                    pendingOf(planOf(assertion, catalog), context).addEverything();
                }
            }
        }
    }

    /** To be called after the commit or the rollback. */
    public void close() {
        if (hasLocks) {
            assertions.locks.release(transaction);
        }
        pending.values().forEach(TouchedKeys::close);
        checked.forEach(TouchedKeys::close);
    }

    private void restore(int oid, TouchedKeys earlier) {
        checked.remove(earlier);
        TouchedKeys undone = pending.put(oid, earlier);
        if (undone != null) {
            undone.close();
        }
    }

    /** Returns all that is pending for the assertion afterwards, if anything. */
    private @Nullable TouchedKeys collect(
            AssertionDef assertion,
            QueryContext context,
            Transaction.Savepoint start,
            Catalog before) {
        Catalog catalog = context.catalog();
        if (catalog != before && CalledRoutines.mayDiffer(assertion, before, catalog)) {
            // A writer that has begun would go on to check its rows with the old routines.
            assertion.tables().forEach(oid -> context.tables().lock(oid, LockMode.EXCLUSIVE));
            pendingOf(planOf(assertion, catalog), context).addEverything();
        } else if (catalog != before && isRedefined(assertion, before, catalog)) {
            context.tables().lockTablesOf(assertion);
            pendingOf(planOf(assertion, catalog), context).addEverything();
        }
        for (int oid : assertion.tables()) {
            TableDef table = catalog.table(oid);
            RoaringBitmap rows = changedRows(assertion, table, start, catalog);
            if (rows != null) {
                AssertionPlan plan = planOf(assertion, catalog);
                TouchedKeys touched = pendingOf(plan, context);
                if (overwritesKey(plan, before.table(oid), table, start)) {
                    touched.addEverything();
                } else {
                    touched.add(plan, table, rows, context);
                }
            }
        }
        return pending.get(assertion.oid());
    }

    /** Whether one of its tables was truncated or rewritten, or a type that it uses was changed. */
    private static boolean isRedefined(AssertionDef assertion, Catalog before, Catalog after) {
        return assertion.tables().stream()
                        .anyMatch(oid -> before.table(oid).storeId() != after.table(oid).storeId())
                || assertion.source().needs().stream()
                        .anyMatch(
                                part ->
                                        !(after.get(part.oid()) instanceof TableDef)
                                                && !after.get(part.oid())
                                                        .equals(before.find(part.oid())));
    }

    private TouchedKeys pendingOf(AssertionPlan plan, QueryContext context) {
        return pending.computeIfAbsent(
                plan.assertion().oid(), oid -> new TouchedKeys(plan.key(), context.newArena()));
    }

    private @Nullable RoaringBitmap changedRows(
            AssertionDef assertion, TableDef table, Transaction.Savepoint start, Catalog catalog) {
        RoaringBitmap rows = null;
        List<Change> changes = transaction.changes();
        for (int i = start.changes(); i < changes.size(); i++) {
            if (changes.get(i) instanceof RowChange change
                    && change.table().id() == table.storeId()
                    && change.kind() != RowChange.Kind.LOCK
                    && (change.kind() != RowChange.Kind.UPDATE
                            || setsWhatItReads(assertion, table, change, catalog))) {
                rows = rows == null ? new RoaringBitmap() : rows;
                change.addRowsTo(rows);
            }
        }
        return rows == null || rows.isEmpty() ? null : rows;
    }

    /**
     * Whether an update in place may have lost the key that a row had. That takes a key column
     * without an index, as when a later NOT NULL has given the assertion a new key.
     */
    private boolean overwritesKey(
            AssertionPlan plan, TableDef before, TableDef table, Transaction.Savepoint start) {
        AssertionKey key = plan.key();
        if (key == null) {
            return false;
        }
        BitSet unindexed = new BitSet();
        for (AssertionKey.KeyColumns scan : key.scans()) {
            if (scan.tableOid() == table.oid()) {
                scan.columns().forEach(unindexed::set);
            }
        }
        for (IndexDef index : table.indexes()) {
            if (before.indexes().contains(index)) {
                index.columns().forEach(unindexed::clear);
            }
        }
        if (unindexed.isEmpty()) {
            return false;
        }
        BitSet updated = new BitSet();
        List<Change> changes = transaction.changes();
        for (int i = start.changes(); i < changes.size(); i++) {
            if (changes.get(i) instanceof RowChange change
                    && change.table().id() == table.storeId()) {
                change.addUpdatedColumnsTo(updated);
            }
        }
        return updated.intersects(unindexed);
    }

    /** Which columns it reads through a view is not recorded. */
    private static boolean setsWhatItReads(
            AssertionDef assertion, TableDef table, RowChange update, Catalog catalog) {
        BitSet updated = new BitSet();
        update.addUpdatedColumnsTo(updated);
        return assertion.source().needs().stream()
                .anyMatch(
                        part ->
                                catalog.get(part.oid()) instanceof ViewDef
                                        || (part.oid() == table.oid()
                                                && part.kind() == Part.Kind.COLUMN
                                                && updated.get(part.id())));
    }

    private void check(AssertionDef assertion, TouchedKeys touched, QueryContext statement) {
        AssertionPlan plan = planOf(assertion, statement.catalog());
        GroupTable keys = touched.under(plan);
        if (keys != null && keys.size() == 0) {
            return;
        }
        hasLocks = true;
        assertions.locks.acquire(transaction, plan, keys == null ? null : touched.digests(keys));
        // The snapshot is taken only now, so that it has the commits of all who had these keys
        // before.
        try (QueryContext latest = new QueryContext(statement.tables().latest(), List.of())) {
            if (keys != null) {
                KeyedScan.restrict(latest, keys);
            }
            Plan rows = keys == null ? plan.whole() : plan.keyed();
            if (rows.open(latest, new BitSet()).next() != null) {
                throw new AssertionViolations(plan, rows).error(latest);
            }
        }
    }
}
