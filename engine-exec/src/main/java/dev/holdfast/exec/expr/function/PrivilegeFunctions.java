package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.system.ObjectNames;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.system.SystemColumns;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.TypeKind;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The functions that ask what a role may do. There is one role, and it may do everything with all
 * that exists.
 */
public final class PrivilegeFunctions {
    private static final String OF_COLUMNS = "select|insert|update|references";

    /** By the function's name, the privileges that may be asked for. */
    private static final Map<String, String> PRIVILEGES =
            Map.of(
                    "has_table_privilege", OF_COLUMNS + "|delete|truncate|trigger|maintain",
                    "has_any_column_privilege", OF_COLUMNS,
                    "has_column_privilege", OF_COLUMNS,
                    "has_sequence_privilege", "usage|select|update",
                    "has_schema_privilege", "create|usage",
                    "has_database_privilege", "create|connect|temporary|temp",
                    "has_function_privilege", "execute",
                    "has_type_privilege", "usage",
                    "has_language_privilege", "usage",
                    "pg_has_role", "member|usage|set");

    private PrivilegeFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String name : new TreeSet<>(PRIVILEGES.keySet())) {
            for (String role : List.of("", "text,", "int4,")) {
                for (String object : List.of("text,", "int4,")) {
                    for (String column :
                            name.equals("has_column_privilege")
                                    ? List.of("text,", "int4,")
                                    : List.of("")) {
                        family.stable(name + "(" + role + object + column + "text) bool", "has");
                    }
                }
            }
        }
        family.stable("row_security_active(int4) bool", "hasRowSecurity");
        family.stable("row_security_active(text) bool", "hasRowSecurity");
        family.stable("acldefault(text,int4) text[]", "defaults");
    }

    /** An unknown name is an error, and an unknown OID gives NULL. */
    public static @Nullable Object has(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (Arrays.asList(values).contains(null)) {
            return null;
        }
        List<Object> given = Arrays.stream(values).<Object>map(Objects::requireNonNull).toList();
        String function = call.function().name();
        for (String privilege : ((String) given.get(given.size() - 1)).split(",", -1)) {
            if (!privilege
                    .strip()
                    .matches(
                            "(?i)("
                                    + PRIVILEGES.get(function)
                                    + ")( with (grant|admin) option)?")) {
                throw SqlState.INVALID_PARAMETER_VALUE.error(
                        "unrecognized privilege type: \"" + privilege.strip() + "\"");
            }
        }
        boolean ofColumn = function.equals("has_column_privilege");
        int place = given.size() - (ofColumn ? 3 : 2);
        boolean isOwner =
                place == 0 || (!given.get(0).equals("public") && isRole(context, given.get(0)));
        Object object = given.get(place);
        boolean exists =
                switch (function) {
                    case "pg_has_role" -> isRole(context, object);
                    case "has_schema_privilege" ->
                            exists(
                                    context,
                                    TypeKind.REGNAMESPACE,
                                    object instanceof String name ? Names.quote(name) : object);
                    case "has_function_privilege" -> exists(context, TypeKind.REGPROCEDURE, object);
                    case "has_type_privilege" -> exists(context, TypeKind.REGTYPE, object);
                    case "has_language_privilege" ->
                            isAmong(Oids.LANGUAGES, object, SqlState.UNDEFINED_OBJECT, "language");
                    case "has_database_privilege" ->
                            isAmong(
                                    context.databases().stream()
                                            .collect(Collectors.toMap(name -> name, Oids::named)),
                                    object,
                                    SqlState.INVALID_CATALOG_NAME,
                                    "database");
                    default ->
                            exists(context, TypeKind.REGCLASS, object)
                                    && (!ofColumn
                                            || hasColumn(context, object, given.get(place + 1)));
                };
        return exists ? Boolean.valueOf(isOwner) : null;
    }

    private static boolean isRole(EvalContext context, Object role) {
        return isAmong(Map.of(context.user(), Oids.OWNER), role, SqlState.UNDEFINED_OBJECT, "role");
    }

    private static boolean isAmong(
            Map<String, Integer> oids, Object given, SqlState state, String kind) {
        if (given instanceof String name && !oids.containsKey(name)) {
            throw state.error(kind + " \"" + name + "\" does not exist");
        }
        return given instanceof String || oids.containsValue(given);
    }

    private static boolean exists(EvalContext context, TypeKind kind, Object given) {
        ObjectNames names = context.objectNames();
        return names.nameOf(
                        kind,
                        given instanceof Integer oid
                                ? oid
                                : (int) names.require(kind, (String) given).rank())
                != null;
    }

    private static boolean hasColumn(EvalContext context, Object relation, Object column) {
        Definition found = context.catalog().find(DefinitionFunctions.relation(context, relation));
        return isAmong(
                found == null
                        ? Map.of()
                        : SystemColumns.of(found).stream()
                                .collect(Collectors.toMap(ColumnDef::name, each -> each.id() + 1)),
                column,
                SqlState.UNDEFINED_COLUMN,
                "column");
    }

    public static @Nullable Object hasRowSecurity(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        Object given = values[0];
        return (given != null && exists(context, TypeKind.REGCLASS, given)) ? Boolean.FALSE : null;
    }

    /**
     * What a NULL list of privileges stands for, given the letter for a kind of object and the
     * owner.
     */
    public static List<String> defaults(EvalContext context, String kind, int owner) {
        String role = context.objectNames().label(TypeKind.REGROLE, owner).text();
        String rights =
                switch (kind) {
                    case "r" -> "arwdDxtm";
                    case "s" -> "rwU";
                    case "d" -> "CTc";
                    case "f" -> "X";
                    case "n" -> "UC";
                    case "t" -> "C";
                    case "l", "T", "F", "S" -> "U";
                    case "L" -> "rw";
                    case "p" -> "sA";
                    case "c" -> "";
                    default ->
                            throw SqlState.INVALID_PARAMETER_VALUE.error(
                                    "unrecognized object type abbreviation: " + kind);
                };
        String own = role + "=" + rights + "/" + role;
        return rights.isEmpty()
                ? List.of()
                : kind.matches("[dflT]")
                        ? List.of("=" + rights.replace("C", "") + "/" + role, own)
                        : List.of(own);
    }
}
