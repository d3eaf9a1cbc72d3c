package dev.holdfast.exec.io.ipc;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.expr.rule.Violations;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.RowReader;
import dev.holdfast.exec.io.arrow.ArrowBatchSource;
import dev.holdfast.exec.io.arrow.ArrowImport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Arrow batches as the input of a load. A row's line is its number, from 1. */
public final class ArrowRowReader implements RowReader, InputBatch {
    private final TableDef table;
    private final ReadContext context;
    private final ArrowImport source;
    private final List<RowFault> faults = new ArrayList<>();
    private Map<Integer, List<RowFault>> unread = Map.of();
    private Batch values = new Batch(0);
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
        long position = rowsBefore + values.size();
        Violations found = new Violations(context, position);
        Batch rows = source.next(found);
        if (rows == null) {
            return null;
        }
        rowsBefore = position;
        values = rows;
        faults.clear();
        for (Violations.Group group : found.groups()) {
            for (int index : group.indexes()) {
                SqlException error = group.error().apply(index);
                Offence offence = Objects.requireNonNull(error.offence());
                ColumnDef column = table.column(offence.columns().get(0));
                faults.add(new RowFault(index, column, offence.values().get(0), error));
            }
        }
        unread = faults.stream().collect(Collectors.groupingBy(RowFault::index));
        return this;
    }

    @Override
    public Batch values() {
        return values;
    }

    @Override
    public long line(int index) {
        return rowsBefore + index + 1;
    }

    @Override
    public List<RowFault> faults() {
        return faults;
    }

    @Override
    public List<@Nullable String> fields(int index) {
        return fields(values, unread, index);
    }

    @Override
    public KeptFields keepFields(Arena arena) {
        Batch kept = new Batch(values.width()).append(values, 0, values.size(), arena);
        Map<Integer, List<RowFault>> keptUnread = unread;
        return new KeptFields(
                index -> fields(kept, keptUnread, index),
                IntStream.range(0, kept.width())
                        .mapToLong(column -> kept.column(column).footprint())
                        .sum());
    }

    private List<@Nullable String> fields(
            Batch rows, Map<Integer, List<RowFault>> unread, int index) {
        OffendingRow row = new OffendingRow(rows, index, -1, context);
        List<@Nullable String> fields = new ArrayList<>();
        for (int column = 0; column < rows.width(); column++) {
            fields.add(row.text(column));
        }
        unread.getOrDefault(index, List.of())
                .forEach(fault -> fields.set(columns().indexOf(fault.column()), fault.text()));
        return fields;
    }
}
