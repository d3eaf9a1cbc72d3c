package dev.holdfast.exec.write;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import java.util.BitSet;
import java.util.List;

/** A SET list: one value for each column. The pipeline converts a value to its column's type. */
public record Assignments(List<ColumnDef> columns, List<Expr> values) {
    /** The columns of the input that the values read. */
    public BitSet reads() {
        BitSet read = new BitSet();
        values.forEach(value -> read.or(value.columns()));
        return read;
    }
}
