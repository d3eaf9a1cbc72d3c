package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.ColumnGenerator;
import dev.holdfast.exec.expr.rule.Violations;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/** Computes the hidden columns that {@code table} has and {@code old} lacks, in the stored rows. */
record HiddenColumnBackfill(TableDef old, TableDef table) {
    List<ColumnDef> columns() {
        return table.storedColumns().stream()
                .filter(column -> column.isHidden() && column.id() >= old.width())
                .toList();
    }

    /** Returns whether every value could be computed. The other rows are reported. */
    boolean fill(StoredRows rows, Consumer<ViolatingRows> onViolation) {
        DdlContext context = rows.context();
        List<ColumnDef> added = columns();
        ColumnGenerator generator = new ColumnGenerator(table, added::contains, context.arena());
        BitSet read = generator.inputs();
        added.forEach(column -> read.clear(column.id()));
        Batch values = new Batch(table.width());
        BadRows bad = new BadRows();
        rows.scan(
                read.stream().boxed().toList(),
                (batch, ids) -> {
                    Violations found = new Violations(context, -1);
                    generator.fill(batch, found);
                    bad.add(found, ids);
                    added.forEach(column -> values.put(column.id(), batch.column(column.id())));
                    rows.stored()
                            .writer()
                            .fill(context.transaction(), ids, values.resize(batch.size()));
                    // The next read would fill these vectors, which are the generator's.
                    added.forEach(column -> batch.put(column.id(), null));
                });
        return Rewrite.report(rows, read, bad, onViolation);
    }
}
