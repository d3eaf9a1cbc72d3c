package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import org.jspecify.annotations.Nullable;

/**
 * A column. NOT NULL is one of the table's constraints.
 *
 * @param id its place in the table's batches, which is never reused; {@code attnum} is one more
 * @param defaultValue of the column's kind of type; its length or precision is checked on use
 */
public record ColumnDef(
        int id, String name, SqlType type, @Nullable Expr defaultValue, Identity identity) {
    /** Whether the default is an identity's, and whether a statement may give another value. */
    public enum Identity {
        NONE,
        BY_DEFAULT,
        ALWAYS
    }

    public Expr.Column reference() {
        return new Expr.Column(id, type);
    }

    public ColumnDef withName(String other) {
        return new ColumnDef(id, other, type, defaultValue, identity);
    }

    public ColumnDef withDefault(@Nullable Expr value, Identity kind) {
        return new ColumnDef(id, name, type, value, kind);
    }

    /** The sequence whose next value is the default, if that is what the default is. */
    public @Nullable Integer sequenceOid() {
        Expr value = defaultValue instanceof Expr.Cast cast ? cast.operand() : defaultValue;
        return value == null ? null : Dependency.sequenceOf(value);
    }
}
