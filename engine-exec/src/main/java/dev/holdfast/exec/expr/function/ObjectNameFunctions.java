package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.system.ObjectNames;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.TypeKind;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Conversions to regtype and its kin, and the functions that say how a session would name an
 * object.
 */
public final class ObjectNameFunctions {
    private ObjectNameFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (TypeKind kind : TypeKind.values()) {
            String name = kind.shortName();
            for (String given : kind.isObjectName() ? List.of("int4", "text") : List.<String>of()) {
                family.stable("_" + name + "(" + given + "[]) " + name + "[]", "convert");
                if (kind != TypeKind.REGCLASS) {
                    family.stable(name + "(" + given + ") " + name, "convert");
                }
            }
            if (kind.isObjectName() && kind != TypeKind.REGCLASS) {
                family.stable("to_" + name + "(text) " + name, "find");
            }
        }
        family.stable("format_type(int4,int4) text", "formatType");
        family.stable("oidvectortypes(oidvector) text", "typeNames");
        family.stable("pg_table_is_visible(int4) bool", "isRelationVisible");
        family.stable("pg_type_is_visible(int4) bool", "isTypeVisible");
        family.stable("pg_function_is_visible(int4) bool", "isRoutineVisible");
        for (String kind :
                List.of(
                        "collation",
                        "operator",
                        "opclass",
                        "opfamily",
                        "conversion",
                        "statistics_obj",
                        "ts_config",
                        "ts_dict",
                        "ts_parser",
                        "ts_template")) {
            family.stable("pg_" + kind + "_is_visible(int4) bool", "isBuiltInVisible");
        }
        family.immutable("nameconcatoid(text,int4) text", "withOid");
        family.stable("pg_get_userbyid(int4) text", "roleName");
    }

    public static @Nullable Object convert(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        ObjectNames names = context.objectNames();
        TypeKind kind = (call.type().isArray() ? call.type().element() : call.type()).kind();
        UnaryOperator<Object> label =
                value ->
                        value instanceof Integer oid
                                ? names.label(kind, oid)
                                : names.require(kind, (String) value);
        Object given = values[0];
        return given == null
                ? null
                : call.type().isArray() ? ArrayValues.map(given, label) : label.apply(given);
    }

    public static @Nullable Object find(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return values[0] instanceof String text
                ? context.objectNames().find(call.type().kind(), text)
                : null;
    }

    /** The modifier may be NULL. */
    public static @Nullable Object formatType(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return values[0] instanceof Integer oid
                ? typeName(context, oid, (Integer) values[1])
                : null;
    }

    public static String typeNames(EvalContext context, List<?> oids) {
        return oids.stream()
                .map(oid -> typeName(context, (Integer) oid, null))
                .collect(Collectors.joining(", "));
    }

    private static String typeName(EvalContext context, int oid, @Nullable Integer modifier) {
        return oid == 0
                ? "-"
                : Objects.requireNonNullElse(
                        context.objectNames().types().format(oid, modifier), "???");
    }

    public static @Nullable Boolean isRelationVisible(EvalContext context, int oid) {
        return context.objectNames().isVisible(TypeKind.REGCLASS, oid);
    }

    public static @Nullable Boolean isTypeVisible(EvalContext context, int oid) {
        return context.objectNames().isVisible(TypeKind.REGTYPE, oid);
    }

    public static @Nullable Boolean isRoutineVisible(EvalContext context, int oid) {
        return context.objectNames().isVisible(TypeKind.REGPROC, oid);
    }

    /** For the kinds of object that only {@code pg_catalog} has, which is always searched. */
    public static @Nullable Boolean isBuiltInVisible(int oid) {
        return oid == 0 ? null : Boolean.TRUE;
    }

    public static String roleName(EvalContext context, int oid) {
        return oid == Oids.OWNER ? context.user() : "unknown (OID=" + oid + ")";
    }

    /** The name is cut so that the whole fits in a name. */
    public static String withOid(String name, int oid) {
        return Names.withSuffix(name, "_" + oid);
    }
}
