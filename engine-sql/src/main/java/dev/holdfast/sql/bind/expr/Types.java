package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.TypeDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Resolves the names of types. */
public final class Types {
    private static final int MAX_LENGTH = 10_485_760;
    private static final int MAX_DIGITS = 1000;

    /** The types of PostgreSQL's catalog, and those that serve for them here. */
    private static final Map<String, String> STAND_INS =
            Map.of("oid", "int4", "name", "text", "char", "text");

    private static final Set<String> UNSUPPORTED =
            Set.of(
                    "timetz money inet cidr macaddr macaddr8 bit varbit xml tsvector tsquery jsonpath point line lseg box path polygon circle pg_lsn regtype regproc regnamespace int4multirange int8multirange nummultirange datemultirange tsmultirange tstzmultirange"
                            .split(" ", -1));

    private Types() {}

    public static SqlType resolve(TypeName name, BindContext binding) {
        SqlType element = named(name.name(), binding);
        if (!name.modifiers().isEmpty() && element.domain() != null) {
            throw SqlState.SYNTAX_ERROR.error(
                    "type modifier is not allowed for type \"" + element + "\"");
        }
        if (!name.modifiers().isEmpty()) {
            element = modified(element.kind(), name.modifiers());
        }
        return name.array() ? SqlType.arrayOf(element) : element;
    }

    private static SqlType named(Name name, BindContext binding) {
        boolean builtIn = name.schema() == null || name.schema().equals(QualifiedName.SYSTEM);
        TypeKind kind =
                builtIn
                        ? TypeKind.ofShortName(STAND_INS.getOrDefault(name.name(), name.name()))
                        : null;
        if (kind != null && kind.isConcrete()) {
            return SqlType.of(kind);
        }
        if (binding.find(Definition.NameSpace.TYPE, name) instanceof TypeDef type) {
            return type.type();
        }
        throw builtIn && UNSUPPORTED.contains(name.name())
                ? SqlState.FEATURE_NOT_SUPPORTED.error("type " + name.name() + " is not supported")
                : SqlState.UNDEFINED_OBJECT.error("type \"" + name + "\" does not exist");
    }

    private static SqlType modified(TypeKind kind, List<Integer> modifiers) {
        if (modifiers.size() > (kind == TypeKind.NUMERIC || kind == TypeKind.INTERVAL ? 2 : 1)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("invalid type modifier");
        }
        int first = modifiers.get(0);
        return switch (kind) {
            case VARCHAR, CHAR ->
                    new SqlType(
                            kind,
                            within(first, 1, MAX_LENGTH, "length for type " + kind.sqlName()),
                            0);
            case NUMERIC ->
                    new SqlType(
                            kind,
                            within(first, 1, MAX_DIGITS, "NUMERIC precision"),
                            modifiers.size() == 1
                                    ? 0
                                    : within(
                                            modifiers.get(1),
                                            -MAX_DIGITS,
                                            MAX_DIGITS,
                                            "NUMERIC scale"));
            case TIME, TIMESTAMP, TIMESTAMPTZ, INTERVAL ->
                    new SqlType(
                            kind,
                            Math.min(
                                    SqlType.MAX_FRACTION_DIGITS,
                                    within(first, 0, Integer.MAX_VALUE, "precision")),
                            modifiers.size() == 1 ? 0 : modifiers.get(1));
            default ->
                    throw SqlState.SYNTAX_ERROR.error(
                            "type modifier is not allowed for type \"" + kind.shortName() + "\"");
        };
    }

    private static int within(int value, int min, int max, String what) {
        if (value < min || value > max) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    what + " must be between " + min + " and " + max + ", not " + value);
        }
        return value;
    }
}
