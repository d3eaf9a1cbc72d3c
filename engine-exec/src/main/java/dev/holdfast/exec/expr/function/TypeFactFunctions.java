package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.system.TypeFacts;
import dev.holdfast.catalog.system.TypeNames;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The helpers of PostgreSQL's {@code information_schema}, which clients call to describe a column
 * as it would.
 */
public final class TypeFactFunctions {
    private static final String PREFIX = "information_schema._pg_";

    private TypeFactFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String fact :
                List.of(
                        "char_max_length",
                        "char_octet_length",
                        "numeric_precision",
                        "numeric_precision_radix",
                        "numeric_scale",
                        "datetime_precision")) {
            family.immutable(PREFIX + fact + "(int4,int4) int4", "fact");
        }
        family.immutable(PREFIX + "interval_type(int4,int4) text", "fact");
        family.immutable(PREFIX + "truetypid(record,record) int4", "trueType");
        family.immutable(PREFIX + "truetypmod(record,record) int4", "trueType");
    }

    /** Takes a type's OID and its packed modifiers. */
    public static @Nullable Object fact(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        SqlType type =
                values[0] instanceof Integer oid && values[1] instanceof Integer modifier
                        ? TypeNames.builtIn(oid, modifier)
                        : null;
        if (type == null) {
            return null;
        }
        TypeFacts facts = new TypeFacts(type);
        return switch (call.function().name().substring(PREFIX.length())) {
            case "char_max_length" -> facts.length();
            case "char_octet_length" -> facts.octets();
            case "numeric_precision" -> facts.precision();
            case "numeric_precision_radix" -> facts.radix();
            case "numeric_scale" -> facts.scale();
            case "datetime_precision" -> facts.timePrecision();
            default -> facts.intervalFields();
        };
    }

    /**
     * Takes a row of {@code pg_attribute} and one of {@code pg_type}, and looks through a domain.
     */
    public static @Nullable Object trueType(
            EvalContext context, Expr.Call call, @Nullable Object[] rows) {
        boolean modifier = call.function().name().endsWith("mod");
        return "d".equals(field(call, rows, 1, "typtype"))
                ? field(call, rows, 1, modifier ? "typtypmod" : "typbasetype")
                : field(call, rows, 0, modifier ? "atttypmod" : "atttypid");
    }

    private static @Nullable Object field(
            Expr.Call call, @Nullable Object[] rows, int argument, String name) {
        int place =
                call.arguments().get(argument).type().fields().stream()
                        .map(Composite.Field::name)
                        .toList()
                        .indexOf(name);
        if (place < 0) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    call.function().name() + " takes a row of pg_attribute and a row of pg_type");
        }
        return rows[argument] instanceof RowValue row ? row.get(place) : null;
    }
}
