package dev.holdfast.exec.function;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.RankedLabel;

/** Conversions to regclass, which need the catalog. */
public final class RelationFunctions {
    private RelationFunctions() {}

    static void define(Functions.Family family) {
        family.stable("regclass(int4) regclass", "ofOid");
    }

    /** An OID that names no relation prints as its number. */
    public static RankedLabel ofOid(Context context, int oid) {
        return label(context.catalog(), oid);
    }

    public static RankedLabel label(Catalog catalog, int oid) {
        Definition definition = catalog.find(oid);
        if (definition != null) {
            return new RankedLabel(
                    oid, text(definition.qualifiedName().schema(), definition.name()));
        }
        for (TableDef table : catalog.all(TableDef.class)) {
            for (IndexDef index : table.indexes()) {
                if (index.oid() == oid) {
                    return new RankedLabel(oid, text(table.qualifiedName().schema(), index.name()));
                }
            }
        }
        return new RankedLabel(oid, oid == 0 ? "-" : Integer.toString(oid));
    }

    /** A name as SQL writes it, with its schema unless that is always searched. */
    public static String text(String schema, String name) {
        boolean searched =
                schema.equals(QualifiedName.PUBLIC) || schema.equals(QualifiedName.SYSTEM);
        return (searched ? "" : Names.quote(schema) + ".") + Names.quote(name);
    }
}
