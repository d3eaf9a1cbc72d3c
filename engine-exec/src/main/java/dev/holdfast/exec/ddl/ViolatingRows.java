package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The stored rows that break one rule. They can be read only while it is being handed over.
 *
 * @param rule the name of the constraint or index; null for values that do not fit a new type
 * @param columns the columns that the rule reads
 * @param rows in the order in which to show them
 * @param error what the first of them would be refused with
 */
@SuppressWarnings("ArrayRecordComponent") // Millions of ids, and these are never compared.
public record ViolatingRows(
        TableDef table,
        Snapshot snapshot,
        @Nullable String rule,
        List<Integer> columns,
        int[] rows,
        SqlException error) {
    /** Calls {@code action} for each of the first rows, with all its columns. */
    void forEach(int limit, DdlContext context, Consumer<OffendingRow> action) {
        Table stored = context.tables().stored(table);
        int end = Math.min(limit, rows.length);
        try (Arena arena = context.newArena()) {
            Batch batch = stored.newBatch(column -> true, arena);
            for (int from = 0; from < end; from += Batch.DEFAULT_ROWS) {
                context.checkInterrupts();
                int[] chunk =
                        Arrays.copyOfRange(rows, from, Math.min(end, from + Batch.DEFAULT_ROWS));
                stored.read(snapshot, chunk, chunk.length, batch);
                for (int index = 0; index < chunk.length; index++) {
                    action.accept(new OffendingRow(batch, index, -1, context));
                }
            }
        }
    }

    /** The columns of the primary key that the table had before the change, or else all. */
    List<Integer> identity(Catalog before) {
        Rule.Key key = before.find(table.oid()) instanceof TableDef old ? old.primaryKey() : null;
        List<Integer> all = table.columns().stream().map(ColumnDef::id).toList();
        return key != null && all.containsAll(key.columns()) ? key.columns() : all;
    }
}
