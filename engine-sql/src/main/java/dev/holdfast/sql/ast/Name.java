package dev.holdfast.sql.ast;

import org.jspecify.annotations.Nullable;

/** The name of a table or another object, with its schema if one was written. */
public record Name(@Nullable String schema, String name) {
    @Override
    public String toString() {
        return schema == null ? name : schema + "." + name;
    }
}
