package dev.holdfast.jdbc;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.core.type.SqlType;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Describes the keys and indexes of a catalog. A null schema or table stands for any. */
record KeyMetaData(Catalog catalog) {

    ResultSet primaryKeys(@Nullable String schema, @Nullable String name) {
        MetaTable result =
                new MetaTable("TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME KEY_SEQ:short PK_NAME");
        for (TableDef table : tables(schema, name)) {
            Rule.Key key = table.primaryKey();
            for (int i = 0; key != null && i < key.columns().size(); i++) {
                result.add(
                        ConstantMetaData.CATALOG,
                        table.qualifiedName().schema(),
                        table.name(),
                        table.column(key.columns().get(i)).name(),
                        i + 1,
                        table.index(key.indexOid()).name());
            }
        }
        return result.sortedBy("TABLE_SCHEM", "TABLE_NAME", "COLUMN_NAME");
    }

    ResultSet rowIdentifier(@Nullable String schema, @Nullable String name) {
        MetaTable result = new MetaTable(UnsupportedMetaData.ROW_IDENTIFIER);
        for (TableDef table : tables(schema, name)) {
            Rule.Key key = table.primaryKey();
            for (int id : key == null ? List.<Integer>of() : key.columns()) {
                SqlType type = table.column(id).type();
                result.add(
                        DatabaseMetaData.bestRowSession,
                        table.column(id).name(),
                        JdbcTypes.code(type),
                        JdbcTypes.name(type),
                        JdbcTypes.precision(type),
                        null,
                        JdbcTypes.scale(type),
                        DatabaseMetaData.bestRowNotPseudo);
            }
        }
        return result.result();
    }

    /** The foreign keys from some tables to others. The columns of one key stay together. */
    MetaTable foreignKeys(
            @Nullable String parentSchema,
            @Nullable String parentName,
            @Nullable String childSchema,
            @Nullable String childName) {
        MetaTable result =
                new MetaTable(
                        "PKTABLE_CAT PKTABLE_SCHEM PKTABLE_NAME PKCOLUMN_NAME FKTABLE_CAT FKTABLE_SCHEM FKTABLE_NAME FKCOLUMN_NAME "
                                + "KEY_SEQ:short UPDATE_RULE:short DELETE_RULE:short FK_NAME PK_NAME DEFERRABILITY:short");
        for (TableDef parent : tables(parentSchema, parentName)) {
            for (Catalog.Reference reference : catalog.declaredReferencesTo(parent.oid())) {
                TableDef child = reference.child();
                Rule.ForeignKey key = reference.key();
                for (int i = 0;
                        isNamed(child, childSchema, childName) && i < key.columns().size();
                        i++) {
                    result.add(
                            ConstantMetaData.CATALOG,
                            parent.qualifiedName().schema(),
                            parent.name(),
                            parent.column(key.parentColumns().get(i)).name(),
                            ConstantMetaData.CATALOG,
                            child.qualifiedName().schema(),
                            child.name(),
                            child.column(key.columns().get(i)).name(),
                            i + 1,
                            code(key.onUpdate()),
                            code(key.onDelete()),
                            reference.constraint().name(),
                            parent.index(key.parentIndexOid()).name(),
                            code(reference.constraint().timing()));
                }
            }
        }
        return result;
    }

    /** Hash indexes have no order, and their sizes are not kept. */
    ResultSet indexes(@Nullable String schema, @Nullable String name, boolean onlyUnique) {
        MetaTable result =
                new MetaTable(
                        "TABLE_CAT TABLE_SCHEM TABLE_NAME NON_UNIQUE:bool INDEX_QUALIFIER INDEX_NAME TYPE:short ORDINAL_POSITION:short "
                                + "COLUMN_NAME ASC_OR_DESC CARDINALITY:long PAGES:long FILTER_CONDITION");
        for (TableDef table : tables(schema, name)) {
            ExprText text = ExprText.over(table, catalog, ExprText.Style.EXACT);
            for (IndexDef index : table.indexes()) {
                Expr predicate = index.shape().predicate();
                List<IndexDef.Term> terms =
                        onlyUnique && !index.unique() ? List.of() : index.shape().terms();
                for (int i = 0; i < terms.size(); i++) {
                    Expr term = terms.get(i).value();
                    result.add(
                            ConstantMetaData.CATALOG,
                            table.qualifiedName().schema(),
                            table.name(),
                            !index.unique(),
                            null,
                            index.name(),
                            DatabaseMetaData.tableIndexHashed,
                            i + 1,
                            term instanceof Expr.Column column
                                    ? table.column(column.position()).name()
                                    : text.of(term),
                            null,
                            null,
                            null,
                            predicate == null ? null : text.of(predicate));
                }
            }
        }
        return result.sortedBy("NON_UNIQUE", "INDEX_NAME", "ORDINAL_POSITION");
    }

    private List<TableDef> tables(@Nullable String schema, @Nullable String name) {
        return catalog.declaredTables().stream()
                .filter(table -> isNamed(table, schema, name))
                .toList();
    }

    private static boolean isNamed(TableDef table, @Nullable String schema, @Nullable String name) {
        return (schema == null || schema.isEmpty() || schema.equals(table.qualifiedName().schema()))
                && (name == null || name.equals(table.name()));
    }

    private static int code(Rule.Action action) {
        return switch (action.kind()) {
            case NO_ACTION -> DatabaseMetaData.importedKeyNoAction;
            case RESTRICT -> DatabaseMetaData.importedKeyRestrict;
            case CASCADE -> DatabaseMetaData.importedKeyCascade;
            case SET_NULL -> DatabaseMetaData.importedKeySetNull;
            case SET_DEFAULT -> DatabaseMetaData.importedKeySetDefault;
        };
    }

    private static int code(ConstraintDef.Timing timing) {
        return switch (timing) {
            case NOT_DEFERRABLE -> DatabaseMetaData.importedKeyNotDeferrable;
            case INITIALLY_IMMEDIATE -> DatabaseMetaData.importedKeyInitiallyImmediate;
            case INITIALLY_DEFERRED -> DatabaseMetaData.importedKeyInitiallyDeferred;
        };
    }
}
