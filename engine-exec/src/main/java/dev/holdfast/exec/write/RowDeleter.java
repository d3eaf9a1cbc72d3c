package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.core.table.RowLock;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Deletes rows of one table, and queues what that means for their children. */
public final class RowDeleter {
    private final WriteContext context;
    private final TableDef table;
    private final Table stored;
    private final @Nullable TriggerCollector triggers;
    private final @Nullable BeforeTriggers beforeTriggers;
    private @Nullable Batch oldRows;

    public RowDeleter(WriteContext context, TableDef table) {
        context.tables().lockRows(table);
        this.context = context;
        this.table = table;
        this.stored = context.tables().storedForWriting(table);
        this.triggers = TriggerCollector.ofDeletes(context, table);
        this.beforeTriggers =
                BeforeTriggers.of(context, table, TriggerRule.Event.DELETE, new BitSet());
        StatementTriggers.begin(context, table, TriggerRule.Event.DELETE, new BitSet());
    }

    public @Nullable BeforeTriggers beforeTriggers() {
        return beforeTriggers;
    }

    /**
     * Marks rows as deleted, and queues what that means for their children.
     *
     * @throws WriteConflict having done nothing, if a row is not as {@code view} sees it
     */
    public void delete(Snapshot view, int[] rows, int count) {
        context.checkInterrupts();
        if (beforeTriggers == null) {
            remove(view, rows, count);
            return;
        }
        if (oldRows == null) {
            oldRows =
                    stored.newBatch(
                            id -> table.columns().stream().anyMatch(column -> column.id() == id),
                            context.arena());
        }
        stored.writer().lock(view, rows, count, RowLock.UPDATE);
        stored.read(view, rows, count, oldRows);
        if (beforeTriggers.needsSingleRows()) {
            beforeTriggers.requireUnchanged(rows, oldRows);
        }
        Violations found = new Violations(context, -1);
        beforeTriggers.fireOnStored(rows, oldRows, null, found);
        found.throwFirst();
        int[] kept = RowUpdater.pick(rows, beforeTriggers.kept(count));
        if (kept.length > 0) {
            remove(view, kept, kept.length);
        }
    }

    private void remove(Snapshot view, int[] rows, int count) {
        stored.writer().delete(view, rows, count, null);
        if (triggers != null) {
            triggers.deleted(rows, count);
        }
        for (Catalog.Reference reference : context.catalog().referencesTo(table.oid())) {
            if (reference.constraint().enforced()
                    && !context.isSuspended(table, reference.constraint())) {
                context.endOfStatement()
                        .actions()
                        .removedParents(table, reference, true)
                        .addDeleted(rows, count);
            }
        }
    }
}
