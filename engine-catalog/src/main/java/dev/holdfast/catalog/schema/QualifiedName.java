package dev.holdfast.catalog.schema;

/** A name within a schema. */
public record QualifiedName(String schema, String name) {
    public static final String PUBLIC = "public";
    public static final String SYSTEM = "pg_catalog";

    public QualifiedName sibling(String other) {
        return new QualifiedName(schema, other);
    }

    /** The name under which the catalog holds a schema itself. */
    public static QualifiedName ofSchema(String schema) {
        return new QualifiedName("", schema);
    }
}
