package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import org.jspecify.annotations.Nullable;

/** One row, whose columns are set by name. */
final class Row {
    private final Rows rows;
    private final @Nullable Object[] values;

    Row(Rows rows, @Nullable Object[] values) {
        this.rows = rows;
        this.values = values;
    }

    @Nullable Object get(int id) {
        return values[id];
    }

    Row set(String name, @Nullable Object value) {
        for (ColumnDef column : rows.columnsNamed(name)) {
            values[column.id()] = value == null ? null : rows.boxed(value, column.type());
        }
        return this;
    }

    /** For what several relations share, some of which lack the column. */
    Row setIfPresent(String name, @Nullable Object value) {
        return rows.has(name) ? set(name, value) : this;
    }

    /**
     * Sets the standard's three columns {@code prefix_catalog}, {@code prefix_schema} and {@code
     * prefix_name}.
     */
    Row name(String prefix, QualifiedName name) {
        return set(prefix + "_catalog", rows.database())
                .set(prefix + "_schema", name.schema())
                .set(
                        rows.has(prefix + "_name") ? prefix + "_name" : prefix + "_table",
                        name.name());
    }

    Row name(String prefix, Definition definition) {
        return name(prefix, definition.qualifiedName());
    }
}
