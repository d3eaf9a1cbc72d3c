package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.table.TableWriter;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.ColumnAssignment;
import dev.holdfast.exec.expr.rule.ColumnGenerator;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** Copies a table's rows to a new stored table, and computes some columns anew on the way. */
final class Rewrite {

    private Rewrite() {}

    /**
     * Returns where each copy came from, or null if some value could not be converted and the copy
     * is incomplete.
     *
     * @param fills the new values of columns by id, as expressions over an old row
     */
    static ViolatingRows.@Nullable Origin copy(
            StoredRows source,
            TableDef table,
            Map<Integer, Expr> fills,
            Consumer<ViolatingRows> onViolation) {
        DdlContext context = source.context();
        Map<ColumnAssignment, BadRows> conversions = new LinkedHashMap<>();
        for (ColumnDef column : table.writableColumns()) {
            Expr value = fills.get(column.id());
            if (value != null) {
                conversions.put(
                        ColumnAssignment.of(table, column, value, context.arena()), new BadRows());
            }
        }
        BitSet stale = staleColumns(source.table(), table, fills);
        ColumnGenerator generator =
                new ColumnGenerator(table, column -> stale.get(column.id()), context.arena());
        BadRows ungenerated = new BadRows();
        context.tables().stored(table).rewrittenBy(context.transaction());
        TableWriter writer = context.tables().stored(table).writer();
        Batch rows = new Batch(table.width());
        int[] newIds = new int[Batch.DEFAULT_ROWS];
        RoaringBitmap originals = new RoaringBitmap();
        RoaringBitmap copies = new RoaringBitmap();
        source.scan(
                source.table().storedColumns().stream().map(ColumnDef::id).toList(),
                (batch, ids) -> {
                    source.table()
                            .storedColumns()
                            .forEach(column -> rows.put(column.id(), batch.column(column.id())));
                    conversions.forEach(
                            (conversion, bad) -> {
                                Violations found = new Violations(context, -1);
                                rows.put(
                                        conversion.column().id(), conversion.compute(batch, found));
                                bad.add(found, ids);
                            });
                    if (conversions.values().stream().anyMatch(bad -> bad.firstError() != null)) {
                        return;
                    }
                    Violations found = new Violations(context, -1);
                    generator.fill(rows.resize(batch.size()), found);
                    ungenerated.add(found, ids);
                    if (ungenerated.firstError() == null) {
                        writer.insert(context.transaction(), rows, newIds);
                        originals.addN(ids, 0, batch.size());
                        copies.addN(newIds, 0, batch.size());
                    }
                });
        boolean complete = true;
        for (var each : conversions.entrySet()) {
            complete &=
                    report(
                            source,
                            each.getKey().value().expr().columns(),
                            each.getValue(),
                            onViolation);
        }
        // A scan goes in the order of the ids, and a new table hands its ids out in order.
        return complete && report(source, generator.inputs(), ungenerated, onViolation)
                ? new ViolatingRows.Origin(source, copy -> originals.select(copies.rank(copy) - 1))
                : null;
    }

    /** The generated columns that are new, are named in {@code fills} or read one that is. */
    static BitSet staleColumns(TableDef old, TableDef table, Map<Integer, Expr> fills) {
        BitSet changed = new BitSet();
        fills.keySet().forEach(changed::set);
        changed.set(old.width(), table.width());
        return Generation.affectedBy(table, changed);
    }

    /** Returns whether there was nothing to report. */
    static boolean report(
            StoredRows source, BitSet read, BadRows bad, Consumer<ViolatingRows> onViolation) {
        SqlException error = bad.firstError();
        if (error != null) {
            onViolation.accept(
                    new ViolatingRows(
                            source.table(),
                            source.snapshot(),
                            null,
                            source.table().columns().stream()
                                    .map(ColumnDef::id)
                                    .filter(read::get)
                                    .toList(),
                            bad.toArray(),
                            error));
        }
        return error == null;
    }
}
