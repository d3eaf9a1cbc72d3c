package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/** NOT NULL: a scan of the validity bitmap, a word at a time. */
public record NotNullEnforcer(TableDef table, String name, int column) implements RowEnforcer {
    @Override
    public List<Integer> columns() {
        return List.of(column);
    }

    @Override
    public void check(Batch rows, Vector spare, Violations found) {
        Vector values = rows.column(column);
        if (values.hasNulls(rows.size())) {
            RoaringBitmap nulls = new RoaringBitmap();
            for (int first = 0; first < rows.size(); first += Long.SIZE) {
                Bits.collect(
                        ~Bits.word(values.validityAddress(), first >>> 6)
                                & Bits.lowMask(rows.size() - first),
                        first,
                        nulls);
            }
            found.add(nulls, this, rows);
        }
    }

    @Override
    public SqlException explain(OffendingRow row) {
        return SqlState.NOT_NULL_VIOLATION
                .error("null value in " + subject() + " violates not-null constraint")
                .withDetail(
                        "The column \""
                                + table.column(column).name()
                                + "\" needs a value, and this row has NULL in it.")
                .withOffence(row.offence(table, name, columns()));
    }

    @Override
    public String existingRowsMessage() {
        return subject() + " contains null values";
    }

    private String subject() {
        return "column \""
                + table.column(column).name()
                + "\" of relation \""
                + table.name()
                + "\"";
    }
}
