package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.DomainDef;
import dev.holdfast.catalog.schema.EnumDef;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;

/** The rows of {@code pg_type}, {@code pg_enum} and {@code pg_extension}. */
final class TypeRows {
    private static final int SYSTEM_SCHEMA = 11;
    private static final int PLPGSQL_OID = 13_500;

    private TypeRows() {}

    static void types(Catalog catalog, SystemView.Sink rows) {
        for (TypeKind kind : TypeKind.values()) {
            if (kind.isConcrete()) {
                add(
                        SqlType.of(kind),
                        kind.shortName(),
                        SYSTEM_SCHEMA,
                        kind.isRange() ? "r" : "b",
                        0,
                        0,
                        rows);
            }
        }
        for (Definition definition : catalog.definitions()) {
            int schema = PgCatalog.schemaOid(catalog, definition);
            if (definition instanceof TypeDef type) {
                int base = type instanceof DomainDef ? type.type().withDomain(null).oid() : 0;
                add(
                        type.type(),
                        type.name(),
                        schema,
                        String.valueOf(type.kindCode()),
                        base,
                        0,
                        rows);
            } else if (definition instanceof TableDef table) {
                add(table.rowType(), table.name(), schema, "c", 0, table.oid(), rows);
            }
        }
    }

    private static void add(
            SqlType type,
            String name,
            int schema,
            String kind,
            int base,
            int relation,
            SystemView.Sink rows) {
        int array = type.isArray() ? 0 : SqlType.arrayOf(type).oid();
        rows.add(type.oid(), name, schema, kind, relation, 0, array, base);
        if (array != 0) {
            rows.add(array, "_" + name, schema, "b", 0, type.oid(), 0, 0);
        }
    }

    static void labels(Catalog catalog, SystemView.Sink rows) {
        for (EnumDef type : catalog.all(EnumDef.class)) {
            for (int i = 0; i < type.labels().size(); i++) {
                rows.add(type.oid(), (float) (i + 1), type.labels().get(i).text());
            }
        }
    }

    static void extensions(Catalog catalog, SystemView.Sink rows) {
        rows.add(
                PLPGSQL_OID,
                Extensions.PLPGSQL,
                SYSTEM_SCHEMA,
                Extensions.VERSIONS.get(Extensions.PLPGSQL));
        for (AnnotationDef extension : AnnotationDef.all(catalog, AnnotationDef.Kind.EXTENSION)) {
            rows.add(
                    extension.oid(),
                    extension.label(),
                    SchemaDef.PUBLIC.oid(),
                    Extensions.VERSIONS.get(extension.label()));
        }
    }
}
