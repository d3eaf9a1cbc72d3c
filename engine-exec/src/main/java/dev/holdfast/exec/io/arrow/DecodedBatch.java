package dev.holdfast.exec.io.arrow;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.expr.function.EvalContext;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.InputBatch;
import dev.holdfast.exec.io.KeptFields;
import dev.holdfast.exec.io.RowFault;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A batch from a file whose values have types. A row's line is its number, from 1, and its fields
 * are the texts of its values.
 */
public final class DecodedBatch implements InputBatch {
    private final List<ColumnDef> columns;
    private final Batch values;
    private final long rowsBefore;
    private final List<RowFault> faults;
    private final Map<Integer, List<RowFault>> faultsByRow;
    private final EvalContext context;

    public DecodedBatch(
            List<ColumnDef> columns,
            Batch values,
            long rowsBefore,
            List<RowFault> faults,
            EvalContext context) {
        this.columns = columns;
        this.values = values;
        this.rowsBefore = rowsBefore;
        this.faults = faults;
        this.faultsByRow =
                faults.isEmpty()
                        ? Map.of()
                        : faults.stream().collect(Collectors.groupingBy(RowFault::index));
        this.context = context;
    }

    /** Makes a new error, because the rows that share a dictionary entry share its error. */
    public static RowFault fault(int index, ColumnDef column, String text, SqlException error) {
        String where = "The value is for column \"" + column.name() + "\".";
        String detail = error.detail() == null ? where : error.detail() + " " + where;
        return new RowFault(
                index, column, text, error.state().error(error.getMessage()).withDetail(detail));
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
        OffendingRow row = new OffendingRow(values, index, -1, context);
        List<@Nullable String> fields = new ArrayList<>();
        for (int column = 0; column < values.width(); column++) {
            fields.add(row.text(column));
        }
        faultsByRow
                .getOrDefault(index, List.of())
                .forEach(fault -> fields.set(columns.indexOf(fault.column()), fault.text()));
        return fields;
    }

    @Override
    public KeptFields keepFields(Arena arena) {
        Batch kept = new Batch(values.width()).append(values, 0, values.size(), arena);
        return new KeptFields(
                new DecodedBatch(columns, kept, rowsBefore, faults, context)::fields,
                IntStream.range(0, kept.width())
                        .mapToLong(column -> kept.column(column).footprint())
                        .sum());
    }
}
