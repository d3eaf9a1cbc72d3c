package dev.holdfast.exec.io.ipc;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.arrow.ArrowBatchSource;
import dev.holdfast.exec.io.arrow.ArrowImport;
import dev.holdfast.exec.io.arrow.DecodedBatch;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Arrow batches as the input of a load. A row's line is its number, from 1. */
public final class ArrowRowReader implements RowReader {
    private final TableDef table;
    private final ReadContext context;
    private final ArrowImport source;

    private long rowsBefore;

    public ArrowRowReader(TableDef table, ArrowBatchSource batches, ReadContext context) {
        this.table = table;
        this.context = context;
        this.source = new ArrowImport(table, batches, context);
    }

    @Override
    public List<ColumnDef> columns() {
        return source.columns();
    }

    @Override
    public List<SqlType> types() {
        return source.types();
    }

    @Override
    public List<String> fieldNames() {
        return columns().stream().map(ColumnDef::name).toList();
    }

    @Override
    public @Nullable InputBatch next() {
        long position = rowsBefore;
        Violations found = new Violations(context, position);
        Batch rows = source.next(found);
        if (rows == null) {
            return null;
        }
        rowsBefore += rows.size();
        List<RowFault> faults = new ArrayList<>();
        for (Violations.Group group : found.groups()) {
            for (int index : group.indexes()) {
                SqlException error = group.error().apply(index);
                Offence offence = Objects.requireNonNull(error.offence());
                ColumnDef column = table.column(offence.columns().get(0));
                faults.add(new RowFault(index, column, offence.values().get(0), error));
            }
        }
        return new DecodedBatch(columns(), rows, position, faults, context);
    }
}
