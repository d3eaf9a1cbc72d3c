package dev.holdfast.sql.datapackage;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The SQL type of a field, and how its values are written.
 *
 * @param reading gives a value as PostgreSQL writes it, or throws; null if the reader works that
 *     out
 * @param plain whether a value in PostgreSQL's usual form is valid, and means the same
 */
record FieldType(TypeName sql, @Nullable UnaryOperator<String> reading, boolean plain) {
    static final FieldType TEXT = new FieldType(TypeName.of("text"), text -> text, true);

    /** For a field whose type cannot be translated. */
    static final FieldType UNKNOWN = new FieldType(TypeName.of("text"), String::valueOf, true);

    private static final String NUMBER = "[-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?";
    private static final String DATE = "\\d{4}-\\d\\d-\\d\\d";
    private static final String TIME = "(?:[01]\\d|2[0-3]):\\d\\d:\\d\\d(?:\\.\\d+)?";
    private static final String ZONE = "Z|[-+]\\d\\d:\\d\\d";
    private static final String DURATION =
            "-?P(?=.)(?:\\d+Y)?(?:\\d+M)?(?:\\d+D)?(?:T(?=.)(?:\\d+H)?(?:\\d+M)?(?:\\d+(?:\\.\\d+)?S)?)?";

    /** A number is {@code exact} if it is part of a key. Any other may be infinite. */
    static FieldType of(Descriptor field, boolean exact) {
        return of(field.text("type", "any"), field, exact);
    }

    private static FieldType of(String type, Descriptor field, boolean exact) {
        String format = format(field);
        return switch (type) {
            case "string" ->
                    format.equals("uuid")
                            ? new FieldType(TypeName.of("uuid"), text -> text, true)
                            : TEXT;
            case "any", "geopoint" -> TEXT;
            case "integer" -> number(field, "int8", "[-+]?\\d+");
            case "number" ->
                    number(field, exact ? "numeric" : "float8", NUMBER + "|(?i:nan|-?inf)");
            case "boolean" -> truth(field);
            case "object", "array", "geojson" ->
                    new FieldType(TypeName.of("jsonb"), text -> text, true);
            case "list" -> list(field);
            case "date", "time", "datetime" -> moment(type, format);
            case "year" ->
                    new FieldType(TypeName.of("int4"), matching("-?\\d{4}", "a year"), false);
            case "yearmonth" ->
                    matching("\\d{4}-\\d\\d", "a month as YYYY-MM", "date", text -> text + "-01");
            case "duration" ->
                    matching(
                            DURATION,
                            "a duration as in P1DT2H",
                            "interval",
                            text ->
                                    text.startsWith("-")
                                            ? text.substring(1).replaceAll("[\\d.]+", "-$0")
                                            : text);
            default -> throw new Untranslatable("the type \"" + type + "\" is not known");
        };
    }

    static String format(Descriptor field) {
        return field.text("format", "default").replaceFirst("^fmt:", "");
    }

    private static FieldType number(Descriptor field, String sql, String regex) {
        String point = field.text("decimalChar", ".");
        String group = field.text("groupChar", "");
        boolean bare = field.flag("bareNumber", true);
        Pattern valid = Pattern.compile(regex);
        Pattern padded = Pattern.compile("([^\\d.]*?)([-+]?\\.?\\d(?:.*\\d)?)\\D*");
        return new FieldType(
                TypeName.of(sql),
                written -> {
                    String text = written.strip().replace(group, "");
                    if (!point.equals(".")) {
                        // A point is then no part of a number.
                        text = text.replace('.', '?').replace(point, ".");
                    }
                    Matcher within = padded.matcher(text);
                    if (!bare && within.matches()) {
                        text = (within.group(1).contains("-") ? "-" : "") + within.group(2);
                    }
                    if (!valid.matcher(text).matches()) {
                        throw invalid(written, sql.equals("int8") ? "an integer" : "a number");
                    }
                    return text;
                },
                point.equals(".") && !group.equals("."));
    }

    private static FieldType truth(Descriptor field) {
        List<String> yes =
                field.has("trueValues")
                        ? field.texts("trueValues")
                        : List.of("true", "True", "TRUE", "1");
        List<String> no =
                field.has("falseValues")
                        ? field.texts("falseValues")
                        : List.of("false", "False", "FALSE", "0");
        return new FieldType(
                TypeName.of("bool"),
                text -> {
                    if (!yes.contains(text) && !no.contains(text)) {
                        throw invalid(
                                text,
                                "one of " + String.join(", ", yes) + ", " + String.join(", ", no));
                    }
                    return Boolean.toString(yes.contains(text));
                },
                false);
    }

    private static FieldType list(Descriptor field) {
        FieldType item =
                of(
                        field.text("itemType", "string"),
                        new Descriptor(field.place(), Map.of()),
                        false);
        UnaryOperator<String> reading = Objects.requireNonNull(item.reading);
        Pattern delimiter = Pattern.compile(field.text("delimiter", ","), Pattern.LITERAL);
        return new FieldType(
                new TypeName(item.sql.name(), List.of(), true),
                // The readers of JSON give an array in PostgreSQL's form already.
                text ->
                        text.startsWith("{") && text.endsWith("}")
                                ? text
                                : Arrays.stream(delimiter.split(text, -1))
                                        .map(
                                                each ->
                                                        '"'
                                                                + reading.apply(each)
                                                                        .replace("\\", "\\\\")
                                                                        .replace("\"", "\\\"")
                                                                + '"')
                                        .collect(Collectors.joining(",", "{", "}")),
                false);
    }

    private static FieldType moment(String type, String format) {
        String sql = type.equals("datetime") ? "timestamptz" : type;
        if (format.equals("any")) {
            return new FieldType(TypeName.of(sql), null, true);
        } else if (!format.equals("default")) {
            TimePattern pattern = new TimePattern(format);
            return new FieldType(
                    TypeName.of(sql),
                    text -> {
                        String value =
                                pattern.read(text, !type.equals("time"), !type.equals("date"));
                        if (value == null) {
                            throw invalid(text, "a " + type + " as " + format);
                        }
                        return value;
                    },
                    false);
        }
        Pattern zone = Pattern.compile("(?:" + ZONE + ")$");
        return switch (type) {
            case "date" ->
                    new FieldType(TypeName.of(sql), matching(DATE, "a date as YYYY-MM-DD"), true);
            case "time" ->
                    matching(TIME + "(?:" + ZONE + ")?", "a time as hh:mm:ss", sql, text -> text);
            default ->
                    matching(
                            DATE + "T" + TIME + "(?:" + ZONE + ")?",
                            "a datetime as YYYY-MM-DDThh:mm:ss",
                            sql,
                            text -> zone.matcher(text).find() ? text : text + "Z");
        };
    }

    private static FieldType matching(
            String regex, String what, String sql, UnaryOperator<String> then) {
        UnaryOperator<String> checked = matching(regex, what);
        return new FieldType(TypeName.of(sql), text -> then.apply(checked.apply(text)), false);
    }

    private static UnaryOperator<String> matching(String regex, String what) {
        Pattern valid = Pattern.compile(regex);
        return text -> {
            if (!valid.matcher(text).matches()) {
                throw invalid(text, what);
            }
            return text;
        };
    }

    private static SqlException invalid(String text, String what) {
        return SqlState.INVALID_TEXT_REPRESENTATION.error(
                "the value is not " + what + ": \"" + OffendingRow.shorten(text) + "\"");
    }

    /** A value of a constraint, which is written as the field's values are, or as plain JSON. */
    Syntax literal(@Nullable Object value) {
        String text =
                value instanceof String written
                        ? (reading == null ? written : reading.apply(written))
                        : Descriptor.json(value);
        return new Syntax.Cast(
                new Syntax.Untyped(text),
                value instanceof Number && text.contains(".") && sql.name().name().startsWith("int")
                        ? TypeName.of("numeric")
                        : sql);
    }
}
