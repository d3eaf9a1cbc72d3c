package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The functions that make rows of json and jsonb. */
public final class JsonExpansion {
    private JsonExpansion() {}

    static void define(BuiltInFunctions.Family family) {
        for (String json : List.of("json", "jsonb")) {
            family.stable(json + "_to_record(" + json + ") record", "toRecord");
            family.stable(json + "_populate_record(any," + json + ") any", "toRecord");
        }
    }

    static void defineSets(BuiltInFunctions.Family family) {
        for (String json : List.of("json", "jsonb")) {
            String of = "(" + json + ") ";
            family.immutable(json + "_each" + of + "(key text,value " + json + ")", "each");
            family.immutable(json + "_each_text" + of + "(key text,value text)", "each");
            family.immutable(json + "_array_elements" + of + json, "elements");
            family.immutable(json + "_array_elements_text" + of + "text", "elements");
            family.immutable(json + "_object_keys" + of + "text", "keys");
            family.stable(json + "_to_recordset" + of + "record", "toRecords");
            family.stable(json + "_populate_recordset(any," + json + ") any", "toRecords");
        }
    }

    public static Object each(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return map(
                call,
                values[0],
                "object",
                member ->
                        new RowValue(
                                Arrays.<@Nullable Object>asList(
                                        key(member), as(call.type().fieldType(1), member))));
    }

    public static Object elements(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return map(call, values[0], "array", member -> as(call.type(), member));
    }

    public static Object keys(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return map(call, values[0], "object", JsonExpansion::key);
    }

    /**
     * The JSON is the last argument. One before it is the row that supplies the fields that the
     * JSON lacks.
     */
    public static @Nullable Object toRecord(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        requireRowType(call);
        Object base = values.length == 2 ? values[0] : null;
        return values[values.length - 1] instanceof String json
                ? checkedRow(context, call, base, json)
                : base;
    }

    public static Object toRecords(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        requireRowType(call);
        Object base = values.length == 2 ? values[0] : null;
        return map(
                call,
                values[values.length - 1],
                "array",
                member -> checkedRow(context, call, base, member.json()));
    }

    static List<JsonText.Member> members(String json) {
        if (!HeapLimit.isSmall(json.length())) {
            HeapLimit.requireObjects(
                    3L * JsonText.forEachMember(json, (member, index) -> {}), json.length());
        }
        List<JsonText.Member> members = new ArrayList<>();
        JsonText.forEachMember(json, (member, index) -> members.add(member));
        return members;
    }

    private static List<@Nullable Object> map(
            Expr.Call call,
            @Nullable Object value,
            String shape,
            Function<JsonText.Member, @Nullable Object> result) {
        List<@Nullable Object> results = new ArrayList<>();
        if (value instanceof String json) {
            List<JsonText.Member> members = members(require(call, json, shape));
            HeapLimit.requireObjects(members.size() * (2L + call.type().fields().size()), 0);
            for (JsonText.Member member : members) {
                HeapLimit.built(results.size());
                results.add(result.apply(member));
            }
        }
        return results;
    }

    private static @Nullable Object key(JsonText.Member member) {
        return member.key() == null ? null : ValueText.checkedText(member.key());
    }

    private static @Nullable String as(SqlType type, JsonText.Member member) {
        return type.kind().isJson() ? member.json() : JsonAccess.text(member.json());
    }

    private static @Nullable Object checkedRow(
            EvalContext context, Expr.Call call, @Nullable Object base, String json) {
        SqlType type = call.type();
        RowValue row = row(context, call, type, base, json);
        return type.hasDomain()
                ? context.valueOf(new Expr.Cast(new Expr.Constant(type, row), type, false))
                : row;
    }

    private static RowValue row(
            EvalContext context, Expr.Call call, SqlType type, @Nullable Object base, String json) {
        Map<@Nullable String, String> byKey = new HashMap<>();
        members(require(call, json, "object"))
                .forEach(member -> byKey.put(member.key(), member.json()));
        List<@Nullable Object> fields = new ArrayList<>();
        for (Composite.Field field : type.fields()) {
            Object old = base instanceof RowValue row ? row.get(fields.size()) : null;
            String given = byKey.get(field.name());
            fields.add(given == null ? old : value(context, call, field.type(), old, given));
        }
        return new RowValue(fields);
    }

    private static @Nullable Object value(
            EvalContext context, Expr.Call call, SqlType type, @Nullable Object base, String json) {
        String text = JsonAccess.text(json);
        if (text == null) {
            return null;
        }
        if (type.isRecord() && !json.startsWith("\"")) {
            return row(context, call, type, base, json);
        }
        if (type.isArray() && !json.startsWith("\"")) {
            if (!json.startsWith("[")) {
                throw SqlState.INVALID_TEXT_REPRESENTATION.error("expected JSON array");
            }
            List<@Nullable Object> elements = new ArrayList<>();
            for (JsonText.Member member : members(json)) {
                if (member.json().startsWith("[") && !type.element().kind().isJson()) {
                    throw ArrayValues.multidimensional();
                }
                HeapLimit.built(elements.size());
                elements.add(value(context, call, type.element(), null, member.json()));
            }
            return elements;
        }
        return Casts.convert(
                type.kind().isJson() ? json : text, SqlType.UNKNOWN, type, false, context.zone());
    }

    private static String require(Expr.Call call, String json, String shape) {
        if (!JsonAccess.typeOf(json).equals(shape)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "cannot call " + call.function().name() + " on a non-" + shape);
        }
        return json;
    }

    private static void requireRowType(Expr.Call call) {
        String name = call.function().name();
        if (!call.type().isRecord()) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "first argument of " + name + " must be a row type");
        }
        if (call.type().composite() == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("could not determine row type for result of " + name)
                    .withHint("Call it in FROM, with a column definition list.");
        }
    }
}
