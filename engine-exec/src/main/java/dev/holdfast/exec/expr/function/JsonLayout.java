package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.JsonTrees;
import dev.holdfast.core.type.ValueText;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The functions that write a JSON value again, indented or without its nulls. */
public final class JsonLayout {
    private static final String INDENT = "    ";

    private JsonLayout() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("jsonb_pretty(jsonb) text", "pretty");
        for (String inArrays : List.of("", ",bool")) {
            family.immutable("json_strip_nulls(json" + inArrays + ") json", "stripNulls");
            family.immutable("jsonb_strip_nulls(jsonb" + inArrays + ") jsonb", "stripNulls");
        }
    }

    public static String pretty(String json) {
        StringBuilder out = new StringBuilder();
        indent(JsonText.parse(json), "\n", out);
        return out.toString();
    }

    public static @Nullable Object stripNulls(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (!(values[0] instanceof String json) || values[values.length - 1] == null) {
            return null;
        }
        String stripped =
                strip(
                        json.strip(),
                        values[values.length - 1] instanceof Boolean inArrays && inArrays);
        return ValueText.parse(call.type(), stripped, context.zone());
    }

    private static void indent(Object tree, String newLine, StringBuilder out) {
        boolean object = tree instanceof Map;
        if (!object && !(tree instanceof List)) {
            out.append(JsonText.format(tree));
            return;
        }
        List<Object> parts = JsonTrees.parts(tree);
        String inner = newLine + INDENT;
        out.append(object ? '{' : '[');
        for (int i = 0; i < parts.size(); i++) {
            out.append(i == 0 ? inner : object && i % 2 == 1 ? ": " : "," + inner);
            indent(parts.get(i), inner, out);
            Cancellation.checkIfLong(ValueText.checkedSize(out.length()));
        }
        out.append(newLine).append(object ? '}' : ']');
    }

    /** Keeps the order of keys, their duplicates and the spelling of numbers, as json does. */
    private static String strip(String json, boolean inArrays) {
        boolean object = json.startsWith("{");
        if (!object && !json.startsWith("[")) {
            return json.startsWith("\"") ? JsonText.format(JsonText.parse(json)) : json;
        }
        Cancellation.checkIfLong(json.length());
        StringJoiner out = new StringJoiner(",", object ? "{" : "[", object ? "}" : "]");
        for (JsonText.Member member : JsonExpansion.members(json)) {
            if (!member.json().equals("null") || !(object || inArrays)) {
                out.add(
                        (member.key() == null ? "" : JsonText.format(member.key()) + ":")
                                + strip(member.json(), inArrays));
            }
        }
        return out.toString();
    }
}
