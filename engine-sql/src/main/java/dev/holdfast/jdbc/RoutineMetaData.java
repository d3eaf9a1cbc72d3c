package dev.holdfast.jdbc;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.system.PgType;
import dev.holdfast.catalog.system.TypeNames;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.session.TypeOids;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Describes the functions, or else the procedures, that users have defined. It reads {@code
 * pg_proc} as any client would.
 */
record RoutineMetaData(JdbcConnection connection, boolean procedures) {
    private static final String ROUTINES =
            """
        SELECT nspname, proname, nameconcatoid(proname, p.oid) AS specific_name, obj_description(p.oid, 'pg_proc') AS remarks,
            proretset, prorettype, proargmodes, proargnames, coalesce(proallargtypes, proargtypes::oid[]) AS types
        FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_namespace n ON n.oid = pronamespace
        WHERE nspname <> 'pg_catalog' AND (prokind = 'p') = ?
        ORDER BY 1, 2, 3""";

    /**
     * One parameter, or at position 0 the result. The mode is a letter of {@code proargmodes}, or
     * r.
     */
    private record Parameter(int position, String name, String mode, int type) {}

    private record Routine(
            String schema,
            String name,
            String specificName,
            @Nullable String remarks,
            boolean returnsSet,
            List<Parameter> parameters) {}

    ResultSet routines(@Nullable String schema, @Nullable String name) throws SQLException {
        MetaTable result =
                new MetaTable(
                        procedures
                                ? "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME RESERVED1 RESERVED2 RESERVED3 REMARKS PROCEDURE_TYPE:short SPECIFIC_NAME"
                                : "FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME REMARKS FUNCTION_TYPE:short SPECIFIC_NAME");
        for (Routine routine : find(schema, name)) {
            if (procedures) {
                result.add(
                        ConstantMetaData.CATALOG,
                        routine.schema,
                        routine.name,
                        null,
                        null,
                        null,
                        routine.remarks,
                        DatabaseMetaData.procedureNoResult,
                        routine.specificName);
            } else {
                result.add(
                        ConstantMetaData.CATALOG,
                        routine.schema,
                        routine.name,
                        routine.remarks,
                        routine.returnsSet
                                ? DatabaseMetaData.functionReturnsTable
                                : DatabaseMetaData.functionNoTable,
                        routine.specificName);
            }
        }
        return result.result();
    }

    ResultSet parameters(
            @Nullable String schema, @Nullable String name, @Nullable String parameterPattern)
            throws SQLException {
        MetaTable result =
                new MetaTable(
                        (procedures
                                        ? "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME"
                                        : "FUNCTION_CAT FUNCTION_SCHEM FUNCTION_NAME")
                                + " COLUMN_NAME COLUMN_TYPE:short DATA_TYPE:int TYPE_NAME PRECISION:int LENGTH:int SCALE:short RADIX:short NULLABLE:short REMARKS"
                                + (procedures
                                        ? " COLUMN_DEF SQL_DATA_TYPE:int SQL_DATETIME_SUB:int"
                                        : "")
                                + " CHAR_OCTET_LENGTH:int ORDINAL_POSITION:int IS_NULLABLE SPECIFIC_NAME");
        Predicate<String> wanted = MetaTable.like(parameterPattern);
        Catalog catalog = catalog();
        for (Routine routine : find(schema, name)) {
            for (Parameter parameter : routine.parameters) {
                PgType declared = Objects.requireNonNull(PgType.find(catalog, parameter.type));
                if (wanted.test(parameter.name)) {
                    List<@Nullable Object> row =
                            new ArrayList<>(
                                    Arrays.asList(
                                            ConstantMetaData.CATALOG,
                                            routine.schema,
                                            routine.name,
                                            parameter.name,
                                            code(parameter.mode),
                                            code(declared, catalog),
                                            declared.name().name(),
                                            null,
                                            null,
                                            null,
                                            null,
                                            DatabaseMetaData.functionNullable));
                    row.addAll(Collections.nCopies(procedures ? 5 : 2, null));
                    row.addAll(List.of(parameter.position, "YES", routine.specificName));
                    result.add(row.toArray());
                }
            }
        }
        return result.result();
    }

    private List<Routine> find(@Nullable String schemaPattern, @Nullable String namePattern)
            throws SQLException {
        List<Routine> found = new ArrayList<>();
        // A query would begin a transaction, which no other call of the metadata does.
        if (catalog().all(RoutineDef.class).isEmpty()) {
            return found;
        }
        Predicate<String> schema = MetaTable.like(schemaPattern);
        Predicate<String> name = MetaTable.like(namePattern);
        try (PreparedStatement query = connection.prepareStatement(ROUTINES)) {
            query.setBoolean(1, procedures);
            for (ResultSet row = query.executeQuery(); row.next(); ) {
                if (schema.test(row.getString("nspname")) && name.test(row.getString("proname"))) {
                    found.add(
                            new Routine(
                                    row.getString("nspname"),
                                    row.getString("proname"),
                                    row.getString("specific_name"),
                                    row.getString("remarks"),
                                    row.getBoolean("proretset"),
                                    parametersOf(row)));
                }
            }
        }
        return found;
    }

    private List<Parameter> parametersOf(ResultSet row) throws SQLException {
        Object[] types = elements(row, "types");
        Object[] modes = elements(row, "proargmodes");
        Object[] names = elements(row, "proargnames");
        List<Parameter> all = new ArrayList<>();
        if (!procedures
                && Arrays.stream(modes).allMatch(mode -> mode.equals("i") || mode.equals("v"))) {
            all.add(new Parameter(0, "returnValue", "r", row.getInt("prorettype")));
        }
        for (int i = 0; i < types.length; i++) {
            all.add(
                    new Parameter(
                            i + 1,
                            names.length == 0 || names[i].equals("")
                                    ? "$" + (i + 1)
                                    : (String) names[i],
                            modes.length == 0 ? "i" : (String) modes[i],
                            (Integer) types[i]));
        }
        return all;
    }

    private static Object[] elements(ResultSet row, String column) throws SQLException {
        java.sql.Array array = row.getArray(column);
        return array == null ? new Object[0] : (Object[]) array.getArray();
    }

    private int code(String mode) {
        return switch (mode) {
            case "b" ->
                    procedures
                            ? DatabaseMetaData.procedureColumnInOut
                            : DatabaseMetaData.functionColumnInOut;
            case "o" ->
                    procedures
                            ? DatabaseMetaData.procedureColumnOut
                            : DatabaseMetaData.functionColumnOut;
            case "t" -> DatabaseMetaData.functionColumnResult;
            case "r" -> DatabaseMetaData.functionReturn;
            default ->
                    procedures
                            ? DatabaseMetaData.procedureColumnIn
                            : DatabaseMetaData.functionColumnIn;
        };
    }

    private static int code(PgType type, Catalog catalog) {
        return switch (type.category()) {
            case 'A' -> java.sql.Types.ARRAY;
            case 'C' -> java.sql.Types.STRUCT;
            case 'P', 'U' -> {
                SqlType builtIn = TypeNames.builtIn(type.oid(), -1);
                yield builtIn == null ? java.sql.Types.OTHER : JdbcTypes.code(builtIn);
            }
            default -> JdbcTypes.code(TypeOids.resolve(type.oid(), catalog));
        };
    }

    private Catalog catalog() throws SQLException {
        return connection.call(connection.session()::catalog);
    }
}
