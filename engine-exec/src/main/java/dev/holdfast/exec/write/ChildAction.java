package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.RowLocks;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Blocker;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.constraint.ChildProbe;
import dev.holdfast.exec.constraint.StoredRowReader;
import dev.holdfast.exec.expr.rule.RowAssembler;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** CASCADE, SET NULL or SET DEFAULT of one foreign key, for the length of one statement. */
final class ChildAction {
    /** With this many children, no more parents are taken. */
    private static final int MOST_FOUND =
            (int) Math.min(1 << 21, Runtime.getRuntime().maxMemory() / 512);

    private final WriteContext context;
    private final Catalog.Reference reference;
    private final CascadeCycleGuard cycleGuard;
    private final Table parents;
    private final Table children;
    private final ChildProbe probe;
    private final StoredRowReader parentKeys;
    private final @Nullable RowDeleter deleter;
    private final @Nullable BeforeTriggers triggers;
    private final @Nullable RowUpdater updater;

    /** For ON UPDATE CASCADE the new keys, and else no columns. */
    private final Batch newKeys;

    private final boolean followsKeys;
    private final int[] rows = new int[Batch.DEFAULT_ROWS];
    private final int[] successors;

    /** Each child's row id above that of its parent. */
    private long[] found = new long[16];

    private int foundCount;

    ChildAction(RemovedParents first, CascadeCycleGuard cycleGuard, WriteContext context) {
        this.context = context;
        this.reference = first.reference;
        this.cycleGuard = cycleGuard;
        Rule.ForeignKey key = reference.key();
        boolean cascade = first.action().kind() == Rule.ActionKind.CASCADE;
        this.followsKeys = cascade && !first.deleted;
        this.deleter = cascade && first.deleted ? new RowDeleter(context, reference.child()) : null;
        this.updater =
                cascade && first.deleted
                        ? null
                        : new RowUpdater(context, reference.child(), assignments(first));
        this.triggers =
                updater != null
                        ? updater.beforeTriggers()
                        : Objects.requireNonNull(deleter).beforeTriggers();
        this.parents = context.tables().storedForWriting(first.parent);
        this.children = context.tables().storedForWriting(reference.child());
        this.probe = new ChildProbe(reference, context.tables(), context.arena());
        this.parentKeys =
                new StoredRowReader(
                        first.parent,
                        key.parentColumns(),
                        Batch.DEFAULT_ROWS,
                        context.tables(),
                        context.arena());
        this.newKeys =
                parents.newBatch(
                        column -> followsKeys && key.parentColumns().contains(column),
                        context.arena());
        this.successors = new int[followsKeys ? rows.length : 0];
    }

    /**
     * It acts on the latest children instead of starting the statement over. The parents thus stay
     * marked, and no stream of new children can starve it.
     *
     * <p>The children of many parents are changed together, in the order in which they are stored.
     * Where another transaction comes between, it goes on a batch of parents at a time, so that
     * little is repeated.
     */
    void apply(RemovedParents removed) {
        // Where keys shift, a child's new key may be the old key of a parent that is yet to come.
        RoaringBitmap done = new RoaringBitmap();
        int together = MOST_FOUND;
        for (RoaringBitmap left = removed.rows.clone(); !left.isEmpty(); ) {
            Snapshot view = context.tables().writingView();
            RoaringBitmap taken = findChildren(left, together, done);
            if (taken != null && changeChildren(view, removed, done)) {
                left.andNot(taken);
            } else {
                together = 0;
            }
        }
    }

    /**
     * Takes batches of the first parents until it has {@code enough} children, and returns those
     * parents; null if it had to wait, and must look again.
     */
    private @Nullable RoaringBitmap findChildren(
            RoaringBitmap parentsLeft, int enough, RoaringBitmap done) {
        foundCount = 0;
        RoaringBitmap taken = new RoaringBitmap();
        for (Iterator<Batch> batches = parentKeys.deletedRows(parentsLeft);
                batches.hasNext() && (taken.isEmpty() || foundCount < enough); ) {
            Batch keys = batches.next();
            Map<Integer, Blocker> open =
                    probe.find(
                            keys,
                            (position, child) -> {
                                if (!done.contains(child)) {
                                    if (foundCount == found.length) {
                                        found = Arrays.copyOf(found, 2 * foundCount);
                                    }
                                    found[foundCount++] =
                                            (long) child << Integer.SIZE
                                                    | parentKeys.rows()[position];
                                }
                                return false;
                            });
            if (!open.isEmpty()) {
                context.transaction()
                        .awaitOrYield(open.values().stream().reduce(Blocker::and).orElseThrow());
                return null;
            }
            taken.addN(parentKeys.rows(), 0, keys.size());
        }
        return taken;
    }

    /** Returns false if another transaction came between. */
    private boolean changeChildren(Snapshot view, RemovedParents removed, RoaringBitmap done) {
        sortFound();
        int step = triggers != null && triggers.needsSingleRows() ? 1 : rows.length;
        for (int from = 0; from < foundCount; from += step) {
            int count = Math.min(step, foundCount - from);
            for (int i = 0; i < count; i++) {
                rows[i] = (int) (found[from + i] >>> Integer.SIZE);
                if (followsKeys) {
                    successors[i] = removed.successorOf((int) found[from + i]);
                }
            }
            if (!context.tables().conflicts().succeeds(() -> change(view, count, done))) {
                Transaction transaction = context.transaction();
                RowLocks.lockWaiting(
                        children,
                        transaction,
                        rows,
                        count,
                        RowLock.UPDATE,
                        transaction::awaitOrYield);
                return false;
            }
        }
        return true;
    }

    /**
     * Keeps each child once: two parents can share its key, since keys are checked after the
     * actions.
     */
    private void sortFound() {
        Arrays.sort(found, 0, foundCount);
        int kept = 0;
        for (int i = 0; i < foundCount; i++) {
            if (kept == 0 || found[i] >>> Integer.SIZE != found[kept - 1] >>> Integer.SIZE) {
                found[kept++] = found[i];
            }
        }
        foundCount = kept;
    }

    private void change(Snapshot view, int count, RoaringBitmap done) {
        if (updater == null) {
            Objects.requireNonNull(deleter).delete(view, rows, count);
            requireCarriedOut();
            return;
        }
        int[] updated =
                updater.update(
                        view,
                        rows,
                        followsKeys
                                ? parents.read(null, successors, count, newKeys)
                                : newKeys.resize(count));
        requireCarriedOut();
        done.addN(updated, 0, count);
        for (int i = 0; followsKeys && i < count; i++) {
            cycleGuard.noteMove(rows[i], updated[i], reference);
        }
    }

    /** A child that a trigger has kept as it was would be left without a parent. */
    private void requireCarriedOut() {
        if (triggers != null && triggers.haveOverruled(reference.key().columns())) {
            throw SqlState.FOREIGN_KEY_VIOLATION
                    .error(
                            "a trigger on table \""
                                    + reference.child().name()
                                    + "\" overrules the action of foreign key constraint \""
                                    + reference.constraint().name()
                                    + "\"")
                    .withHint(
                            "A BEFORE trigger must neither skip a row that a referential action changes nor change its key.");
        }
    }

    private static Assignments assignments(RemovedParents removed) {
        Rule.ForeignKey key = removed.reference.key();
        Rule.Action action = removed.action();
        TableDef child = removed.reference.child();
        List<ColumnDef> columns = new ArrayList<>();
        List<Expr> values = new ArrayList<>();
        for (int id :
                new LinkedHashSet<>(
                        action.kind() == Rule.ActionKind.CASCADE
                                ? key.columns()
                                : action.columns())) {
            // A partition's own key is on hidden copies of its columns.
            ColumnDef column =
                    child.column(id).isHidden()
                                    && child.column(id).generation() instanceof Expr.Column source
                            ? child.column(source.position())
                            : child.column(id);
            columns.add(column);
            values.add(
                    switch (action.kind()) {
                        case CASCADE ->
                                removed.parent
                                        .column(key.parentColumns().get(key.columns().indexOf(id)))
                                        .reference();
                        case SET_DEFAULT -> RowAssembler.defaultOf(column);
                        default -> new Expr.Constant(column.type(), null);
                    });
        }
        return new Assignments(List.copyOf(columns), List.copyOf(values));
    }
}
