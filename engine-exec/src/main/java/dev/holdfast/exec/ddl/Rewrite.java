package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Generation;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.table.TableWriter;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.eval.Evaluator;
import dev.holdfast.exec.expr.rule.ColumnCoercer;
import dev.holdfast.exec.expr.rule.ColumnGenerator;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** Copies a table's rows to a new stored table, and computes some columns anew on the way. */
final class Rewrite {
    private record Feed(
            int column, Evaluator value, Vector spare, ColumnCoercer coercer, BadRows bad) {}

    private Rewrite() {}

    /**
     * Returns whether every value could be converted. If not, the copy is incomplete.
     *
     * @param fills the new values of columns by id, as expressions over an old row
     */
    static boolean copy(
            StoredRows source,
            TableDef table,
            Map<Integer, Expr> fills,
            Consumer<ViolatingRows> breaches) {
        DdlContext context = source.context();
        List<Feed> feeds =
                table.writableColumns().stream()
                        .filter(column -> fills.containsKey(column.id()))
                        .map(
                                column -> {
                                    Expr value = Objects.requireNonNull(fills.get(column.id()));
                                    return new Feed(
                                            column.id(),
                                            Evaluator.of(value),
                                            context.arena().vector(value.type()),
                                            new ColumnCoercer(
                                                    table, column, value.type(), context.arena()),
                                            new BadRows());
                                })
                        .toList();
        BitSet stale = staleColumns(source.table(), table, fills);
        ColumnGenerator generator =
                new ColumnGenerator(table, column -> stale.get(column.id()), context.arena());
        BadRows ungenerated = new BadRows();
        context.tables().stored(table).rewrittenBy(context.transaction());
        TableWriter writer = context.tables().stored(table).writer();
        Batch rows = new Batch(table.width());
        int[] newIds = new int[Batch.DEFAULT_ROWS];
        source.scan(
                source.table().storedColumns().stream().map(ColumnDef::id).toList(),
                (batch, ids) -> {
                    source.table()
                            .storedColumns()
                            .forEach(column -> rows.put(column.id(), batch.column(column.id())));
                    for (Feed feed : feeds) {
                        Violations found = new Violations(context, -1);
                        Vector values = feed.value.evaluate(batch, feed.spare, context, found::add);
                        rows.put(feed.column, feed.coercer.coerce(values, batch.size(), found));
                        feed.bad.add(found, ids);
                    }
                    if (feeds.stream().anyMatch(feed -> feed.bad.firstError() != null)) {
                        return;
                    }
                    Violations found = new Violations(context, -1);
                    generator.fill(rows.resize(batch.size()), found);
                    ungenerated.add(found, ids);
                    if (ungenerated.firstError() == null) {
                        writer.insert(context.transaction(), rows, newIds);
                    }
                });
        boolean complete = true;
        for (Feed feed : feeds) {
            complete &= report(source, feed.value.expr().columns(), feed.bad, breaches);
        }
        return complete && report(source, generator.inputs(), ungenerated, breaches);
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
            StoredRows source, BitSet read, BadRows bad, Consumer<ViolatingRows> breaches) {
        SqlException error = bad.firstError();
        if (error != null) {
            breaches.accept(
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
