package dev.holdfast.exec.io.csv;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;

/**
 * A field of a file's rows, and the column that takes it.
 *
 * @param field its place in the row, from 0
 * @param neverNull FORCE_NOT_NULL: the text of NULL is a value
 * @param quotedNull FORCE_NULL: the text of NULL is NULL in quotes too
 */
public record FileColumn(
        int field,
        ColumnDef column,
        ValueNotation notation,
        boolean neverNull,
        boolean quotedNull) {
    /**
     * The type of the parsed values. The write pipeline applies whatever limits of the column's
     * type it lacks.
     */
    public SqlType parsedType() {
        SqlType type = column.type();
        return type.isScaledLong()
                ? type.base()
                : type.kind().isText() ? SqlType.TEXT : type.unbounded();
    }
}
