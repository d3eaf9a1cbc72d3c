package dev.holdfast.jdbc;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.SchemaDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.catalog.system.Descriptions;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.core.type.SqlType;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Describes the schemas, tables, views and columns of a catalog. */
record RelationMetaData(Catalog catalog) {
    static final List<String> TABLE_TYPES =
            List.of("SEQUENCE", "SYSTEM TABLE", "TABLE", "TEMPORARY TABLE", "VIEW");

    ResultSet schemas(@Nullable String pattern) {
        MetaTable result = new MetaTable("TABLE_SCHEM TABLE_CATALOG");
        catalog.withBuiltIn().stream()
                .map(
                        each ->
                                each.nameSpace() == Definition.NameSpace.SCHEMA
                                        ? each.name()
                                        : each.qualifiedName().schema())
                .distinct()
                .filter(MetaTable.like(pattern))
                .forEach(schema -> result.add(schema, ConstantMetaData.CATALOG));
        return result.sortedBy("TABLE_SCHEM");
    }

    ResultSet tables(
            @Nullable String schemaPattern,
            @Nullable String namePattern,
            String @Nullable [] types) {
        MetaTable result =
                new MetaTable(
                        "TABLE_CAT TABLE_SCHEM TABLE_NAME TABLE_TYPE REMARKS TYPE_CAT TYPE_SCHEM TYPE_NAME SELF_REFERENCING_COL_NAME REF_GENERATION");
        for (Definition relation : relations(schemaPattern, namePattern)) {
            if (types == null || Arrays.asList(types).contains(tableType(relation))) {
                result.add(
                        ConstantMetaData.CATALOG,
                        relation.qualifiedName().schema(),
                        relation.name(),
                        tableType(relation),
                        Descriptions.find(catalog, "pg_class", relation.oid(), 0));
            }
        }
        return result.sortedBy("TABLE_TYPE", "TABLE_SCHEM", "TABLE_NAME");
    }

    ResultSet columns(
            @Nullable String schemaPattern,
            @Nullable String tablePattern,
            @Nullable String columnPattern) {
        MetaTable result =
                new MetaTable(
                        "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME DATA_TYPE:int TYPE_NAME COLUMN_SIZE:int BUFFER_LENGTH:int DECIMAL_DIGITS:int "
                                + "NUM_PREC_RADIX:int NULLABLE:int REMARKS COLUMN_DEF SQL_DATA_TYPE:int SQL_DATETIME_SUB:int CHAR_OCTET_LENGTH:int ORDINAL_POSITION:int "
                                + "IS_NULLABLE SCOPE_CATALOG SCOPE_SCHEMA SCOPE_TABLE SOURCE_DATA_TYPE:short IS_AUTOINCREMENT IS_GENERATEDCOLUMN");
        Predicate<String> wanted = MetaTable.like(columnPattern);
        for (Definition relation : relations(schemaPattern, tablePattern)) {
            List<ColumnInfo> columns = columnInfo(relation);
            for (int i = 0; i < columns.size(); i++) {
                if (wanted.test(columns.get(i).name)) {
                    add(result, relation, columns.get(i), i + 1);
                }
            }
        }
        return result.sortedBy("TABLE_SCHEM", "TABLE_NAME", "ORDINAL_POSITION");
    }

    private record ColumnInfo(
            int id,
            String name,
            SqlType type,
            boolean nullable,
            @Nullable String defaultText,
            boolean autoIncrement,
            boolean generated) {}

    private void add(MetaTable result, Definition relation, ColumnInfo column, int position) {
        SqlType type = column.type;
        int size = JdbcTypes.precision(type);
        result.add(
                ConstantMetaData.CATALOG,
                relation.qualifiedName().schema(),
                relation.name(),
                column.name,
                JdbcTypes.code(type),
                JdbcTypes.name(type),
                size,
                null,
                JdbcTypes.scale(type),
                10,
                column.nullable ? DatabaseMetaData.columnNullable : DatabaseMetaData.columnNoNulls,
                Descriptions.find(catalog, "pg_class", relation.oid(), column.id + 1),
                column.defaultText,
                null,
                null,
                size,
                position,
                column.nullable ? "YES" : "NO",
                null,
                null,
                null,
                null,
                column.autoIncrement ? "YES" : "NO",
                column.generated ? "YES" : "NO");
    }

    private List<ColumnInfo> columnInfo(Definition relation) {
        if (relation instanceof ViewDef view) {
            List<ColumnInfo> columns = new ArrayList<>();
            for (int i = 0; i < view.columnNames().size(); i++) {
                String name = view.columnNames().get(i);
                columns.add(
                        new ColumnInfo(
                                i, name, view.columnTypes().get(i), true, null, false, false));
            }
            return columns;
        }
        return relation instanceof TableDef table
                ? table.columns().stream().map(column -> columnInfo(table, column)).toList()
                : List.of();
    }

    private ColumnInfo columnInfo(TableDef table, ColumnDef column) {
        Expr value = column.defaultValue();
        boolean identity = column.identity() != ColumnDef.Identity.NONE;
        String text =
                value == null || identity
                        ? null
                        : ExprText.over(table, catalog, ExprText.Style.EXACT).ofAssigned(value);
        return new ColumnInfo(
                column.id(),
                column.name(),
                column.type(),
                table.notNull(column.id()) == null,
                text,
                isAutoIncrement(column),
                column.isGenerated());
    }

    /** Whether a sequence fills it. */
    static boolean isAutoIncrement(ColumnDef column) {
        Expr value = column.defaultValue();
        return column.identity() != ColumnDef.Identity.NONE
                || (value != null
                        && value.contains(
                                node ->
                                        node instanceof Expr.Call call
                                                && call.function().name().equals("nextval")));
    }

    private List<Definition> relations(
            @Nullable String schemaPattern, @Nullable String namePattern) {
        Predicate<String> schema = MetaTable.like(schemaPattern);
        Predicate<String> name = MetaTable.like(namePattern);
        return catalog.withBuiltIn().stream()
                .filter(
                        each ->
                                each.nameSpace() == Definition.NameSpace.RELATION
                                        && schema.test(each.qualifiedName().schema())
                                        && name.test(each.name()))
                .toList();
    }

    private static String tableType(Definition relation) {
        if (relation instanceof TableDef table && table.form().relkind() != 'r') {
            return table.isPartitioned() ? "PARTITIONED TABLE" : "MATERIALIZED VIEW";
        } else if (relation instanceof TableDef table) {
            return table.isSystem()
                    ? "SYSTEM TABLE"
                    : SchemaDef.isTemporary(table) ? "TEMPORARY TABLE" : "TABLE";
        }
        return relation instanceof ViewDef
                ? "VIEW"
                : relation instanceof SystemView ? "SYSTEM TABLE" : "SEQUENCE";
    }
}
