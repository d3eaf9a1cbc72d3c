package dev.holdfast.catalog.schema;

import dev.holdfast.core.codec.ByteWriter;

/** A schema. The system's schemas and those of temporary objects exist without one. */
public record SchemaDef(int oid, QualifiedName qualifiedName) implements Definition {
    /** What a new database starts with, under PostgreSQL's OID for it. */
    public static final SchemaDef PUBLIC =
            new SchemaDef(2200, QualifiedName.ofSchema(QualifiedName.PUBLIC));

    /** Each session keeps its temporary objects in a schema named by this and a number. */
    public static final String TEMPORARY_PREFIX = "pg_temp_";

    public static boolean isTemporary(Definition definition) {
        return definition.qualifiedName().schema().startsWith(TEMPORARY_PREFIX);
    }

    @Override
    public String kindName() {
        return "schema";
    }

    @Override
    public char kindCode() {
        return 'n';
    }

    @Override
    public NameSpace nameSpace() {
        return NameSpace.SCHEMA;
    }

    @Override
    public void writeTo(ByteWriter out) {}
}
