package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The name of a table or another object, with its schema if one was written. */
public record Name(@Nullable String schema, String name, boolean only) {
    public Name(@Nullable String schema, String name) {
        this(schema, name, false);
    }

    /** The same, after ONLY if {@code written}. */
    public Name withOnly(boolean written) {
        return written ? new Name(schema, name, true) : this;
    }

    /** The table in {@code table.column} or {@code schema.table.column}. */
    public static Name ofTableIn(List<String> columnName) {
        return new Name(
                columnName.size() == 3 ? columnName.get(0) : null,
                columnName.get(columnName.size() - 2));
    }

    /** The name in a call, which has its schema before a dot. */
    public static Name ofCall(String written) {
        int dot = written.indexOf('.');
        return dot < 0
                ? new Name(null, written)
                : new Name(written.substring(0, dot), written.substring(dot + 1));
    }

    @Override
    public String toString() {
        return schema == null ? name : schema + "." + name;
    }
}
