package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.List;
import org.roaringbitmap.RoaringBitmap;

/** The range of a key WITHOUT OVERLAPS is never empty, for then the key could repeat. */
public record NonEmptyEnforcer(TableDef table, String name, int column) implements RowEnforcer {
    @Override
    public List<Integer> columns() {
        return List.of(column);
    }

    @Override
    public void check(Batch rows, Vector spare, Violations found) {
        Vector ranges = rows.column(column);
        RoaringBitmap empty = new RoaringBitmap();
        for (int row = 0; row < rows.size(); row++) {
            // The empty range is stored as no bytes.
            if (!ranges.isNull(row) && ranges.length(row) == 0) {
                empty.add(row);
            }
        }
        found.add(empty, this, rows);
    }

    @Override
    public SqlException explain(OffendingRow row) {
        return SqlState.CHECK_VIOLATION
                .error(existingRowsMessage())
                .withDetail("The range of a temporal key must hold at least one value.")
                .withOffence(row.offence(table, name, columns()));
    }

    @Override
    public String existingRowsMessage() {
        return "empty WITHOUT OVERLAPS value found in column \""
                + table.column(column).name()
                + "\" in relation \""
                + table.name()
                + "\"";
    }
}
