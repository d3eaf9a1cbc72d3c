package dev.holdfast.exec.write;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import org.jspecify.annotations.Nullable;

/** Deletes rows of one table, and queues what that means for their children. */
public final class RowDeleter {
    private final WriteContext context;
    private final TableDef table;
    private final Table stored;
    private final @Nullable TriggerCollector triggers;

    public RowDeleter(WriteContext context, TableDef table) {
        context.tables().lockRows(table);
        this.context = context;
        this.table = table;
        this.stored = context.tables().storedForWriting(table);
        this.triggers = TriggerCollector.ofDeletes(context, table);
    }

    /**
     * Marks rows as deleted, and queues what that means for their children.
     *
     * @throws WriteConflict having done nothing, if a row is not as {@code view} sees it
     */
    public void delete(Snapshot view, int[] rows, int count) {
        context.checkInterrupts();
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
