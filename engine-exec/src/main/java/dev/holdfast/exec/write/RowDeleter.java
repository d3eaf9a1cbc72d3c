package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.exec.run.Execution;
import dev.holdfast.exec.trigger.TriggerFeed;
import org.jspecify.annotations.Nullable;

/** Deletes rows of one table, and queues what that means for their children. */
public final class RowDeleter {
    private final Execution execution;
    private final TableDef table;
    private final Table stored;
    private final @Nullable TriggerFeed triggers;

    public RowDeleter(Execution execution, TableDef table) {
        execution.lockRows(table);
        this.execution = execution;
        this.table = table;
        this.stored = execution.storedForWriting(table);
        this.triggers = TriggerFeed.ofDeletes(execution, table);
    }

    /**
     * Marks rows as deleted, and queues what that means for their children.
     *
     * @throws WriteConflict having done nothing, if a row is not as {@code view} sees it
     */
    public void delete(Snapshot view, int[] rows, int count) {
        execution.checkInterrupts();
        stored.writer().delete(view, rows, count, null);
        if (triggers != null) {
            triggers.deleted(rows, count);
        }
        for (Catalog.Reference reference : execution.catalog().referencesTo(table.oid())) {
            if (reference.constraint().enforced()) {
                execution
                        .endOfStatement()
                        .actions()
                        .departures(table, reference, true)
                        .addDeleted(rows, count);
            }
        }
    }
}
