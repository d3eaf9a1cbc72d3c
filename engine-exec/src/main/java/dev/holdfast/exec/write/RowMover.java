package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.constraint.ForeignKeyEnforcer;
import dev.holdfast.exec.constraint.NewKeyEnforcer;
import dev.holdfast.exec.expr.rule.ColumnGenerator;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.BitSet;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/**
 * Updates rows by deleting them and placing new versions, and queues what that means for their
 * children.
 */
final class RowMover {
    private final WriteContext context;
    private final TableDef table;
    private final Table stored;
    private final BitSet assigned;
    private final BitSet compared;
    private final RowPlacer placer;
    private final List<NewKeyEnforcer> keys;
    private final Batch unassigned;
    private final Batch whole;

    /**
     * Computes the hidden columns that an online change may not have filled in the old rows yet.
     */
    private final ColumnGenerator unfilled;

    /**
     * Of the {@code assigned} columns, only those that are not {@code compared} are taken to
     * differ.
     */
    RowMover(
            WriteContext context,
            TableDef table,
            RowPlacer placer,
            BitSet assigned,
            BitSet compared) {
        this.context = context;
        this.table = table;
        this.stored = context.tables().storedForWriting(table);
        this.assigned = assigned;
        this.compared = compared;
        this.placer = placer;
        this.keys = context.activeRules(table).keys();
        int settled = context.catalog().committed(table).width();
        this.unassigned =
                stored.newBatch(
                        column -> column < settled && !assigned.get(column), context.arena());
        this.unfilled =
                new ColumnGenerator(table, column -> column.id() >= settled, context.arena());
        this.whole = new Batch(table.width());
    }

    /** Returns the new row ids. */
    int[] move(Snapshot view, int[] rows, Batch values, KeyChanges changes) {
        int count = values.size();
        BitSet differing = (BitSet) assigned.clone();
        differing.andNot(compared);
        changes.columns().forEach(differing::set);
        stored.writer().delete(view, rows, count, differing);
        stored.read(view, rows, count, unassigned);
        for (ColumnDef column : table.storedColumns()) {
            Batch source = assigned.get(column.id()) ? values : unassigned;
            whole.put(column.id(), source.has(column.id()) ? source.column(column.id()) : null);
        }
        Violations found = new Violations(context, -1);
        unfilled.fill(whole.resize(count), found);
        found.throwFirst();
        placer.store(whole);
        queueChecks(rows, changes);
        for (Catalog.Reference reference : context.catalog().referencesTo(table.oid())) {
            BitSet changed = changes.in(reference.key().parentColumns());
            if (reference.constraint().enforced()
                    && !context.isSuspended(table, reference.constraint())
                    && !changed.isEmpty()) {
                queueActions(reference, rows, changed);
            }
        }
        return placer.rowIds();
    }

    /** To a key that refers to a partition, a row that leaves it is deleted. */
    private void queueActions(Catalog.Reference reference, int[] oldRows, BitSet changed) {
        ReferentialActions actions = context.endOfStatement().actions();
        Vector inside =
                reference.key().partition() == null ? null : whole.column(guardOf(reference.key()));
        RemovedParents moved = actions.removedParents(table, reference, false);
        for (int i = changed.nextSetBit(0); i >= 0; i = changed.nextSetBit(i + 1)) {
            if (inside != null && inside.isNull(i)) {
                actions.removedParents(table, reference, true)
                        .addDeleted(new int[] {oldRows[i]}, 1);
            } else {
                moved.addMoved(oldRows[i], placer.rowIds()[i]);
            }
        }
    }

    private int guardOf(Rule.ForeignKey key) {
        ColumnDef.Hidden guard = new ColumnDef.Hidden(key.parentIndexOid(), true);
        return table.storedColumns().stream()
                .filter(column -> guard.equals(column.hidden()))
                .findFirst()
                .orElseThrow()
                .id();
    }

    /**
     * Queues the new versions of {@code oldRows} under the keys that differ, and under those that
     * the old versions still await.
     */
    private void queueChecks(int[] oldRows, KeyChanges changes) {
        int[] newRows = placer.rowIds();
        for (int key = 0; key < keys.size(); key++) {
            NewKeyEnforcer rule = keys.get(key);
            RoaringBitmap suspects = placer.suspects(key);
            if (rule instanceof ForeignKeyEnforcer foreignKey) {
                BitSet changed = changes.toCheck(foreignKey);
                if (!changed.isEmpty()) {
                    placer.probeParents(key, whole, changed);
                }
            } else if (!suspects.isEmpty()) {
                BitSet changed = changes.in(rule.columns());
                for (int i = changed.nextClearBit(0);
                        i < whole.size();
                        i = changed.nextClearBit(i + 1)) {
                    suspects.remove(newRows[i]);
                }
            }
            for (RoaringBitmap pending : context.endOfStatement().pending(rule)) {
                for (int i = 0; i < whole.size(); i++) {
                    if (pending.contains(oldRows[i])) {
                        suspects.add(newRows[i]);
                    }
                }
            }
        }
        placer.queueSuspects();
    }
}
