package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.Name;
import java.util.ArrayList;
import java.util.List;

/** Which schemas a name may be in, for one session. */
record SearchPath(List<String> written, String temporarySchema) {
    /** How a session names its own temporary schema. */
    static final String TEMPORARY = "pg_temp";

    /**
     * In order. Unless the path places them, temporary objects come first and then the system's.
     */
    List<String> schemasFor(Name name) {
        if (name.schema() != null) {
            return List.of(actual(name.schema()));
        }
        List<String> schemas = new ArrayList<>();
        for (String implicit : List.of(TEMPORARY, QualifiedName.SYSTEM)) {
            if (!written.contains(implicit)) {
                schemas.add(implicit);
            }
        }
        schemas.addAll(written);
        schemas.replaceAll(schema -> schema.equals(TEMPORARY) ? temporarySchema : schema);
        schemas.removeIf(this::isForeign);
        return schemas;
    }

    /** The first schema of the path that exists, unless the name has its own. */
    QualifiedName toCreate(Name name, boolean temporary, Catalog catalog) {
        String schema =
                name.schema() != null
                        ? actual(name.schema())
                        : temporary ? temporarySchema : firstExisting(catalog);

        if (!exists(schema, catalog)) {
            throw SqlState.INVALID_SCHEMA_NAME.error("schema \"" + schema + "\" does not exist");
        }
        if (temporary && !schema.equals(temporarySchema)) {
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "cannot create temporary relation in non-temporary schema");
        }
        return new QualifiedName(schema, name.name());
    }

    private String firstExisting(Catalog catalog) {
        for (String each : written) {
            if (exists(actual(each), catalog)) {
                return actual(each);
            }
        }
        throw SqlState.INVALID_SCHEMA_NAME.error("no schema has been selected to create in");
    }

    private String actual(String schema) {
        if (isForeign(schema)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "cannot access temporary tables of other sessions");
        }
        return schema.equals(TEMPORARY) ? temporarySchema : schema;
    }

    private boolean isForeign(String schema) {
        return schema.startsWith(SchemaDef.TEMPORARY_PREFIX) && !schema.equals(temporarySchema);
    }

    private boolean exists(String schema, Catalog catalog) {
        return schema.equals(temporarySchema)
                || schema.equals(QualifiedName.SYSTEM)
                || catalog.find(Definition.NameSpace.SCHEMA, QualifiedName.ofSchema(schema))
                        != null;
    }
}
