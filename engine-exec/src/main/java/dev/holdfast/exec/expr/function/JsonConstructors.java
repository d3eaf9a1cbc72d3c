package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The functions that make json and jsonb of SQL values. */
public final class JsonConstructors {
    private JsonConstructors() {}

    static void define(BuiltInFunctions.Family family) {
        for (String json : List.of("json", "jsonb")) {
            family.stable("to_" + json + "(any) " + json, "convert");
            for (String arguments : List.of("() ", "(any...) ")) {
                family.stable(json + "_build_array" + arguments + json, "buildArray");
                family.stable(json + "_build_object" + arguments + json, "buildObject");
            }
            family.immutable(json + "_object(text[]) " + json, "objectOfText");
            family.immutable(json + "_object(text[],text[]) " + json, "objectOfText");
        }
        for (String pretty : List.of("", ",bool")) {
            family.stable("row_to_json(record" + pretty + ") json", "convert");
            family.stable("array_to_json(any[]" + pretty + ") json", "convert");
        }
        // Behind the SQL/JSON syntax. The flags are ABSENT ON NULL and WITH UNIQUE KEYS.
        for (String values : List.of("", ",any...")) {
            family.stable("JSON_ARRAY(bool" + values + ") json", "standardArray");
            family.stable("JSON_OBJECT(bool,bool" + values + ") json", "standardObject");
        }
    }

    public static @Nullable Object convert(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (Arrays.asList(values).contains(null)) {
            return null;
        }
        JsonBuilder json = new JsonBuilder(call.type(), context.zone(), "");
        json.write(
                typeOf(call, 0), values[0], values.length > 1 && isTrue(values[1]) ? ",\n " : ",");
        return json.finish("");
    }

    public static Object buildArray(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return array(context, call, values, 0, false);
    }

    public static Object standardArray(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return array(context, call, values, 1, isTrue(values[0]));
    }

    public static Object buildObject(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return object(context, call, values, 0, false, false);
    }

    public static Object standardObject(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return object(context, call, values, 2, isTrue(values[0]), isTrue(values[1]));
    }

    /** Takes keys and values in turn from one array, or from one array each. */
    public static @Nullable Object objectOfText(
            EvalContext context, Expr.Call call, @Nullable Object[] arrays) {
        if (!(arrays[0] instanceof List<?> keys
                && arrays[arrays.length - 1] instanceof List<?> values)) {
            return null;
        }
        int step = arrays.length == 1 ? 2 : 1;
        if (keys.size() != values.size() || keys.size() % step != 0) {
            throw SqlState.ARRAY_SUBSCRIPT_ERROR.error(
                    step == 2
                            ? "array must have even number of elements"
                            : "mismatched array dimensions");
        }
        JsonBuilder json = new JsonBuilder(SqlType.JSON, context.zone(), "{");
        for (int i = 0; i < keys.size(); i += step) {
            json.member(
                    json.key(SqlType.TEXT, keys.get(i), false),
                    SqlType.TEXT,
                    values.get(i + step - 1));
        }
        return Casts.convert(json.finish("}"), SqlType.JSON, call.type(), false, context.zone());
    }

    private static String array(
            EvalContext context,
            Expr.Call call,
            @Nullable Object[] values,
            int first,
            boolean skipNulls) {
        JsonBuilder json = new JsonBuilder(call.type(), context.zone(), "[");
        for (int i = first; i < values.length; i++) {
            if (values[i] != null || !skipNulls) {
                json.element(", ", typeOf(call, i), values[i]);
            }
        }
        return json.finish("]");
    }

    private static String object(
            EvalContext context,
            Expr.Call call,
            @Nullable Object[] values,
            int first,
            boolean skipNulls,
            boolean unique) {
        if (values.length % 2 != 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "argument list must have even number of elements");
        }
        JsonBuilder json = new JsonBuilder(call.type(), context.zone(), "{");
        for (int i = first; i < values.length; i += 2) {
            String key = json.key(typeOf(call, i), values[i], unique);
            if (values[i + 1] != null || !skipNulls) {
                json.member(key, typeOf(call, i + 1), values[i + 1]);
            }
        }
        return json.finish("}");
    }

    private static SqlType typeOf(Expr.Call call, int argument) {
        return call.arguments().get(argument).type();
    }

    private static boolean isTrue(@Nullable Object flag) {
        return flag instanceof Boolean truth && truth;
    }
}
