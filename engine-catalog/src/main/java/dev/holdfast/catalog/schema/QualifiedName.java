package dev.holdfast.catalog.schema;

import org.jspecify.annotations.Nullable;

/** A name within a schema. */
public record QualifiedName(String schema, String name) {
    public static final String PUBLIC = "public";
    public static final String SYSTEM = "pg_catalog";
    public static final String INFORMATION = "information_schema";

    public QualifiedName sibling(String other) {
        return new QualifiedName(schema, other);
    }

    /** The name under which the catalog holds a schema itself. */
    public static QualifiedName ofSchema(String schema) {
        return new QualifiedName("", schema);
    }

    /** Whether it is in a schema that only the engine writes. */
    public boolean isSystem() {
        return schema.equals(SYSTEM) || schema.equals(INFORMATION);
    }

    /** As SQL text, with the schema unless the default search path finds it without. */
    public String toSql() {
        return schema.equals(PUBLIC) && !name.startsWith("pg_") ? Names.quote(name) : toFullSql();
    }

    public String toFullSql() {
        return Names.quote(schema) + "." + Names.quote(name);
    }

    // Written out for a quick start: see docs/architecture.md.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof QualifiedName that
                && schema.equals(that.schema)
                && name.equals(that.name);
    }

    @Override
    public int hashCode() {
        return 31 * schema.hashCode() + name.hashCode();
    }
}
