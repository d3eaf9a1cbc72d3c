package dev.holdfast.jdbc;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.GeneralFunctions;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * What a connection's database holds, as its next statement would see it. There is one catalog, and
 * a call that names another finds nothing.
 */
final class JdbcDatabaseMetaData extends UnsupportedMetaData {
    private final JdbcConnection connection;

    JdbcDatabaseMetaData(JdbcConnection connection) {
        this.connection = connection;
    }

    private RelationMetaData relations() throws SQLException {
        return new RelationMetaData(connection.call(connection.session()::catalog));
    }

    private KeyMetaData keys() throws SQLException {
        return new KeyMetaData(connection.call(connection.session()::catalog));
    }

    /** Null and the empty name do not narrow the search. */
    private static ResultSet within(@Nullable String catalog, ResultSet found) throws SQLException {
        return catalog == null || catalog.isEmpty() || catalog.equals(CATALOG)
                ? found
                : found.unwrap(JdbcResultSet.class).withoutRows();
    }

    @Override
    public Connection getConnection() {
        return connection;
    }

    @Override
    public String getURL() {
        return connection.url().text();
    }

    @Override
    public String getUserName() throws SQLException {
        connection.requireOpen();
        return GeneralFunctions.ownName();
    }

    @Override
    public boolean usesLocalFiles() throws SQLException {
        return connection.url().directory() != null;
    }

    @Override
    public ResultSet getCatalogs() {
        return new MetaTable("TABLE_CAT").add(CATALOG).result();
    }

    @Override
    public ResultSet getSchemas() throws SQLException {
        return relations().schemas(null);
    }

    @Override
    public ResultSet getSchemas(String catalog, String schema) throws SQLException {
        return within(catalog, relations().schemas(schema));
    }

    @Override
    public ResultSet getTableTypes() {
        MetaTable result = new MetaTable("TABLE_TYPE");
        RelationMetaData.TABLE_TYPES.forEach(result::add);
        return result.result();
    }

    @Override
    public ResultSet getTables(String catalog, String schema, String table, String[] types)
            throws SQLException {
        return within(catalog, relations().tables(schema, table, types));
    }

    @Override
    public ResultSet getColumns(String catalog, String schema, String table, String column)
            throws SQLException {
        return within(catalog, relations().columns(schema, table, column));
    }

    @Override
    public ResultSet getPrimaryKeys(String catalog, String schema, String table)
            throws SQLException {
        return within(catalog, keys().primaryKeys(schema, table));
    }

    @Override
    public ResultSet getBestRowIdentifier(
            String catalog, String schema, String table, int scope, boolean nullable)
            throws SQLException {
        return within(catalog, keys().rowIdentifier(schema, table));
    }

    @Override
    public ResultSet getImportedKeys(String catalog, String schema, String table)
            throws SQLException {
        return within(
                catalog,
                keys().foreignKeys(null, null, schema, table)
                        .sortedBy("PKTABLE_SCHEM", "PKTABLE_NAME", "FK_NAME", "KEY_SEQ"));
    }

    @Override
    public ResultSet getExportedKeys(String catalog, String schema, String table)
            throws SQLException {
        return getCrossReference(catalog, schema, table, null, null, null);
    }

    @Override
    public ResultSet getCrossReference(
            String parentCatalog,
            String parentSchema,
            String parent,
            @Nullable String childCatalog,
            @Nullable String childSchema,
            @Nullable String child)
            throws SQLException {
        ResultSet keys =
                keys().foreignKeys(parentSchema, parent, childSchema, child)
                        .sortedBy("FKTABLE_SCHEM", "FKTABLE_NAME", "FK_NAME", "KEY_SEQ");
        return within(parentCatalog, within(childCatalog, keys));
    }

    @Override
    public ResultSet getIndexInfo(
            String catalog, String schema, String table, boolean unique, boolean approximate)
            throws SQLException {
        return within(catalog, keys().indexes(schema, table, unique));
    }

    @Override
    public ResultSet getFunctions(String catalog, String schema, String name) throws SQLException {
        return within(catalog, new RoutineMetaData(connection, false).routines(schema, name));
    }

    @Override
    public ResultSet getFunctionColumns(String catalog, String schema, String name, String column)
            throws SQLException {
        return within(
                catalog, new RoutineMetaData(connection, false).parameters(schema, name, column));
    }

    @Override
    public ResultSet getProcedures(String catalog, String schema, String name) throws SQLException {
        return within(catalog, new RoutineMetaData(connection, true).routines(schema, name));
    }

    @Override
    public ResultSet getProcedureColumns(String catalog, String schema, String name, String column)
            throws SQLException {
        return within(
                catalog, new RoutineMetaData(connection, true).parameters(schema, name, column));
    }

    @Override
    public ResultSet getTypeInfo() {
        MetaTable result =
                new MetaTable(
                        "TYPE_NAME DATA_TYPE:int PRECISION:int LITERAL_PREFIX LITERAL_SUFFIX CREATE_PARAMS NULLABLE:short CASE_SENSITIVE:bool SEARCHABLE:short "
                                + "UNSIGNED_ATTRIBUTE:bool FIXED_PREC_SCALE:bool AUTO_INCREMENT:bool LOCAL_TYPE_NAME MINIMUM_SCALE:short MAXIMUM_SCALE:short SQL_DATA_TYPE:int SQL_DATETIME_SUB:int NUM_PREC_RADIX:int");
        for (TypeKind kind : TypeKind.values()) {
            if (kind.isConcrete()
                    && kind != TypeKind.OID
                    && kind != TypeKind.CODE
                    && !kind.isVector()
                    && (kind == TypeKind.REGCLASS || !kind.isObjectName())) {
                SqlType type = SqlType.of(kind);
                String quote = kind.isNumber() || kind == TypeKind.BOOLEAN ? null : "'";
                boolean decimal = kind == TypeKind.NUMERIC;
                result.add(
                        JdbcTypes.name(type),
                        JdbcTypes.code(type),
                        decimal ? MAX_NUMERIC_PRECISION : JdbcTypes.precision(type),
                        quote,
                        quote,
                        decimal
                                ? "precision,scale"
                                : kind == TypeKind.VARCHAR || kind == TypeKind.CHAR
                                        ? "length"
                                        : null,
                        typeNullable,
                        kind.isText(),
                        !type.isComparable()
                                ? typePredNone
                                : kind.isText() ? typeSearchable : typePredBasic,
                        !kind.isNumber(),
                        false,
                        kind.isInteger(),
                        null,
                        0,
                        decimal ? MAX_NUMERIC_PRECISION : JdbcTypes.scale(type),
                        null,
                        null,
                        10);
            }
        }
        return result.sortedBy("DATA_TYPE");
    }
}
