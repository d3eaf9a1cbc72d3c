package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Functions that write values of any type into text. */
public final class FormatFunctions {
    private static final Pattern SPECIFIER =
            Pattern.compile(
                    "%(?:(\\d{1,9})\\$)?(-*+)(\\*(?:\\d{1,9}\\$)?|\\d{0,9})(.?)", Pattern.DOTALL);

    private FormatFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable("concat(any...) text", "concat");
        family.stable("concat_ws(text,any...) text", "concatWith");
        family.stable("format(text) text", "format");
        family.stable("format(text,any...) text", "format");
        family.immutable("quote_ident(text) text", "quoteName");
        family.stable("quote_literal(any) text", "quote");
        family.stable("quote_nullable(any) text", "quoteNullable");
    }

    public static Object concat(EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return joined("", 0, context, call, values);
    }

    public static @Nullable Object concatWith(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return values[0] instanceof String separator
                ? joined(separator, 1, context, call, values)
                : null;
    }

    public static @Nullable Object format(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (!(values[0] instanceof String template)) {
            return null;
        }
        StringBuilder result = new StringBuilder();
        Matcher specifier = SPECIFIER.matcher(template);
        int index = 0;
        while (specifier.find()) {
            Cancellation.checkIfLong(result.length() + template.length());
            String text = "%";
            if (!specifier.group().equals("%%")) {
                String given = specifier.group(3);
                int width;
                if (given.startsWith("*")) {
                    index =
                            place(
                                    given.length() > 1
                                            ? given.substring(1, given.length() - 1)
                                            : null,
                                    index,
                                    values);
                    width = width(values[index], call.arguments().get(index).type(), context);
                } else {
                    width = Integer.parseInt("0" + given);
                }
                index = place(specifier.group(1), index, values);
                Object value = values[index];
                text =
                        written(
                                specifier.group(4),
                                value == null
                                        ? null
                                        : output(
                                                call.arguments().get(index).type(),
                                                value,
                                                context));
                int length =
                        Math.max(StringFunctions.characters(text), IntegerFunctions.abs(width));
                text =
                        specifier.group(2).isEmpty() && width >= 0
                                ? StringFunctions.lpad(text, length)
                                : StringFunctions.rpad(text, length);
            }
            ValueText.checkedSize((long) result.length() + text.length());
            specifier.appendReplacement(result, Matcher.quoteReplacement(text));
        }
        return specifier.appendTail(result).toString();
    }

    public static String quoteName(String name) {
        return Names.quote(name);
    }

    public static @Nullable Object quote(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        Object value = values[0];
        return value == null
                ? null
                : literal(
                        (String)
                                Casts.convert(
                                        value,
                                        call.arguments().get(0).type(),
                                        SqlType.TEXT,
                                        true,
                                        context.zone()));
    }

    public static Object quoteNullable(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return Objects.requireNonNullElse(quote(context, call, values), "NULL");
    }

    /**
     * As a cast to text gives it, except that a boolean is one letter and CHAR keeps its padding.
     */
    static String output(SqlType type, Object value, EvalContext context) {
        return value instanceof Boolean truth
                ? (truth ? "t" : "f")
                : ValueText.format(type, value, context.zone());
    }

    /** The argument of a number, or without one that after the last. */
    private static int place(@Nullable String number, int last, @Nullable Object[] values) {
        int place = number == null ? last + 1 : Integer.parseInt(number);
        if (place == 0 || place >= values.length) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("too few arguments for format()");
        }
        return place;
    }

    private static int width(@Nullable Object value, SqlType type, EvalContext context) {
        return value == null
                ? 0
                : (Integer)
                        ValueText.parse(
                                SqlType.INTEGER, output(type, value, context), context.zone());
    }

    private static String written(String conversion, @Nullable String text) {
        return switch (conversion) {
            case "s" -> text == null ? "" : text;
            case "L" -> text == null ? "NULL" : literal(text);
            case "I" -> {
                if (text == null) {
                    throw SqlState.NULL_VALUE_NOT_ALLOWED.error(
                            "null values cannot be formatted as an SQL identifier");
                }
                yield Names.quote(text);
            }
            default ->
                    throw SqlState.INVALID_PARAMETER_VALUE.error(
                            "unrecognized format() type specifier \"" + conversion + "\"");
        };
    }

    private static String literal(String text) {
        ValueText.checkedSize(text.length());
        return (text.contains("\\") ? "E'" : "'")
                + text.replace("\\", "\\\\").replace("'", "''")
                + "'";
    }

    private static String joined(
            String separator,
            int first,
            EvalContext context,
            Expr.Call call,
            @Nullable Object[] values) {
        StringJoiner text = new StringJoiner(separator);
        for (int i = first; i < values.length; i++) {
            Object value = values[i];
            if (value != null) {
                ValueText.checkedSize(
                        text.add(output(call.arguments().get(i).type(), value, context)).length());
            }
        }
        return text.toString();
    }
}
