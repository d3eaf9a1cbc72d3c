package dev.holdfast.exec.constraint;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.TableAccess;
import dev.holdfast.exec.expr.rule.OffendingRow;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.roaringbitmap.RoaringBitmap;

/**
 * The parent's side of a foreign key. It checks rows that the transaction has deleted, or moved to
 * another key; they stay stored, with their old keys, until it ends.
 *
 * @param restrict whether a child is a violation even if another row has the key by now
 */
public record ReferencedKeyEnforcer(
        TableDef table, Catalog.Reference reference, boolean restrict, ConstraintDef.Timing timing)
        implements KeyEnforcer {
    public static ReferencedKeyEnforcer of(
            TableDef parent, Catalog.Reference reference, Rule.ActionKind kind) {
        return new ReferencedKeyEnforcer(
                parent,
                reference,
                kind == Rule.ActionKind.RESTRICT,
                kind == Rule.ActionKind.NO_ACTION
                        ? reference.constraint().timing()
                        : ConstraintDef.Timing.NOT_DEFERRABLE);
    }

    @Override
    public String name() {
        return reference.constraint().name();
    }

    @Override
    public int constraintOid() {
        return reference.constraint().oid();
    }

    @Override
    public long id() {
        return -constraintOid();
    }

    @Override
    public List<Integer> columns() {
        return reference.key().parentColumns();
    }

    @Override
    public RoaringBitmap violators(RoaringBitmap rows, TableAccess tables) {
        try (Arena arena = tables.newArena()) {
            ChildProbe children = new ChildProbe(reference, tables, arena);
            Index own =
                    tables.storedForWriting(table)
                            .index(table.index(reference.key().parentIndexOid()).storeId());
            IndexProbe successors = own.probe(tables.transaction(), arena);
            StoredRowReader reader =
                    new StoredRowReader(table, columns(), rows.getCardinality(), tables, arena);
            BiConsumer<Batch, KeyCheck.Findings> check =
                    reference.key().period()
                            ? new RemovedPeriodCheck(table, own, successors, children, arena)::check
                            : new RemovedKeyCheck(own, restrict ? null : successors, children)
                                    ::check;
            // Those who write the children had the parent first, so this statement is the one to
            // give way.
            return new WaitingCheck(id(), reader.rows(), true)
                    .violators(
                            rows,
                            tables.transaction(),
                            (pass, findings) ->
                                    reader.deletedRows(pass)
                                            .forEachRemaining(
                                                    batch -> check.accept(batch, findings)));
        }
    }

    /** No child refers to a key with a NULL in it. */
    @Override
    public RoaringBitmap worthDeferring(RoaringBitmap rows, TableAccess tables) {
        RoaringBitmap keyless = new RoaringBitmap();
        try (Arena arena = tables.newArena()) {
            StoredRowReader reader =
                    new StoredRowReader(table, columns(), rows.getCardinality(), tables, arena);
            reader.deletedRows(rows)
                    .forEachRemaining(
                            batch -> {
                                for (int column : columns()) {
                                    for (int row = 0; row < batch.size(); row++) {
                                        if (batch.column(column).isNull(row)) {
                                            keyless.add(reader.rows()[row]);
                                        }
                                    }
                                }
                            });
        }
        tables.transaction().unpark(id(), keyless);
        return RoaringBitmap.andNot(rows, keyless);
    }

    @Override
    public SqlException explain(OffendingRow row) {
        return (restrict ? SqlState.RESTRICT_VIOLATION : SqlState.FOREIGN_KEY_VIOLATION)
                .error(existingRowsMessage())
                .withDetail(
                        "Key "
                                + row.describe(table, columns())
                                + (restrict ? " is" : " is still")
                                + " referenced from table \""
                                + reference.child().name()
                                + "\".")
                .withOffence(row.offence(table, name(), columns()))
                // PostgreSQL names the table that has the constraint.
                .withFields(
                        Map.of(
                                "schema",
                                reference.child().qualifiedName().schema(),
                                "table",
                                reference.child().name(),
                                "constraint",
                                name()));
    }

    @Override
    public String existingRowsMessage() {
        return "update or delete on table \""
                + table.name()
                + "\" violates "
                + (restrict ? "RESTRICT setting of " : "")
                + "foreign key constraint \""
                + name()
                + "\" on table \""
                + reference.child().name()
                + "\"";
    }
}
