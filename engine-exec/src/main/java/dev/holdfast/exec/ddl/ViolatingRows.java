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
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The stored rows that break one rule. They can be read only while it is being handed over.
 *
 * @param rule the name of the constraint or index; null for values that do not fit a new type
 * @param columns the columns that the rule reads
 * @param rows in the order in which to show them
 * @param error what the first of them would be refused with
 * @param origin null unless the change has rewritten the table
 */
@SuppressWarnings("ArrayRecordComponent") // Millions of ids, and these are never compared.
public record ViolatingRows(
        TableDef table,
        Snapshot snapshot,
        @Nullable String rule,
        List<Integer> columns,
        int[] rows,
        SqlException error,
        @Nullable Origin origin) {
    /** The table that the rows were copied from, and the id that each had there. */
    record Origin(StoredRows rows, IntUnaryOperator idOf) {}

    /** An offending row, and the same row as it was before the change. */
    interface Visitor {
        void visit(OffendingRow row, OffendingRow original);
    }

    public ViolatingRows(
            TableDef table,
            Snapshot snapshot,
            @Nullable String rule,
            List<Integer> columns,
            int[] rows,
            SqlException error) {
        this(table, snapshot, rule, columns, rows, error, null);
    }

    ViolatingRows copiedFrom(Origin source) {
        return new ViolatingRows(table, snapshot, rule, columns, rows, error, source);
    }

    /** The table in which the user knows the rows. */
    TableDef originalTable() {
        return origin == null ? table : origin.rows.table();
    }

    /** Calls {@code action} for each of the first rows, with all its columns. */
    void forEach(int limit, DdlContext context, Visitor action) {
        Table stored = context.tables().stored(table);
        int end = Math.min(limit, rows.length);
        try (Arena arena = context.newArena()) {
            Batch batch = stored.newBatch(column -> true, arena);
            Batch originals =
                    origin == null ? batch : origin.rows.stored().newBatch(column -> true, arena);
            for (int from = 0; from < end; from += Batch.DEFAULT_ROWS) {
                context.checkInterrupts();
                int[] chunk =
                        Arrays.copyOfRange(rows, from, Math.min(end, from + Batch.DEFAULT_ROWS));
                stored.read(snapshot, chunk, chunk.length, batch);
                if (origin != null) {
                    origin.rows
                            .stored()
                            .read(
                                    origin.rows.snapshot(),
                                    Arrays.stream(chunk).map(origin.idOf).toArray(),
                                    chunk.length,
                                    originals);
                }
                for (int index = 0; index < chunk.length; index++) {
                    action.visit(
                            new OffendingRow(batch, index, -1, context),
                            new OffendingRow(originals, index, -1, context));
                }
            }
        }
    }

    /** The columns of the primary key that the table had before the change, or else all. */
    List<Integer> identity(Catalog before) {
        Rule.Key key = before.find(table.oid()) instanceof TableDef old ? old.primaryKey() : null;
        List<Integer> all = originalTable().columns().stream().map(ColumnDef::id).toList();
        return key != null && all.containsAll(key.columns()) ? key.columns() : all;
    }
}
