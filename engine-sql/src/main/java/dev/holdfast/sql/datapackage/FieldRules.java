package dev.holdfast.sql.datapackage;

import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The conditions that a field's format, categories and constraints put on its column. */
record FieldRules(Descriptor field, String column, FieldType type) {
    private static final String EMAIL = "[^@\\s]+@[^@\\s.]+(\\.[^@\\s.]+)+";
    private static final String URI = "[A-Za-z][A-Za-z0-9+.-]*:[^\\s<>\"]*";
    private static final String BASE64 =
            "([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?";
    private static final String LONGITUDE =
            "\\s*[-+]?(180(\\.0*)?|(1[0-7]\\d|\\d?\\d)(\\.\\d*)?|\\.\\d+)\\s*";
    private static final String LATITUDE = "\\s*[-+]?(90(\\.0*)?|[0-8]?\\d(\\.\\d*)?|\\.\\d+)\\s*";

    /** What XML Schema's patterns have, and PostgreSQL's lack or read otherwise. */
    private static final Pattern FOREIGN_SYNTAX =
            Pattern.compile("(?<!\\\\)(?:\\\\\\\\)*\\\\[iIcCbB]|\\[[^\\]]*-\\[");

    /** What its type and format demand beyond the SQL type, or null. */
    @Nullable Syntax format() {
        String format = FieldType.format(field);
        String lon = "\\s*\"lon\"\\s*:" + LONGITUDE;
        String lat = "\\s*\"lat\"\\s*:" + LATITUDE;
        return switch (field.text("type", "any") + " " + format) {
            case "string email" -> matches(EMAIL);
            case "string uri" -> matches(URI);
            case "string binary" -> matches(BASE64);
            case "object default", "geojson default", "geojson topojson" -> isJson("object");
            case "array default" -> isJson("array");
            case "geopoint default" -> matches(LONGITUDE + "," + LATITUDE);
            case "geopoint array" -> matches("\\[" + LONGITUDE + "," + LATITUDE + "\\]");
            case "geopoint object" ->
                    matches("\\{(" + lon + "," + lat + "|" + lat + "," + lon + ")\\}");
            default -> {
                if (!format.equals("default")
                        && !field.text("type", "any").matches("date|time|datetime")
                        && !type.sql().name().name().equals("uuid")) {
                    throw new Untranslatable("the format \"" + format + "\" is not known");
                }
                yield null;
            }
        };
    }

    Syntax categories() {
        return oneOf(
                field.list("categories").stream()
                        .map(
                                each ->
                                        each instanceof Map<?, ?> labelled
                                                ? labelled.get("value")
                                                : each)
                        .toList());
    }

    /** For a constraint other than {@code required} and {@code unique}. */
    Syntax constraint(String name) {
        Descriptor constraints = field.object("constraints");
        return switch (name) {
            case "minimum" -> compare(value(), ">=", type.literal(constraints.get(name)));
            case "maximum" -> compare(value(), "<=", type.literal(constraints.get(name)));
            case "exclusiveMinimum" -> compare(value(), ">", type.literal(constraints.get(name)));
            case "exclusiveMaximum" -> compare(value(), "<", type.literal(constraints.get(name)));
            case "minLength" -> compare(length(), ">=", new Syntax.Untyped(constraints.text(name)));
            case "maxLength" -> compare(length(), "<=", new Syntax.Untyped(constraints.text(name)));
            case "enum" -> oneOf(constraints.list(name));
            case "pattern" -> {
                if (FOREIGN_SYNTAX.matcher(constraints.text(name)).find()) {
                    throw new Untranslatable("it has syntax that PostgreSQL's patterns lack");
                }
                yield matches(constraints.text(name));
            }
            default -> throw new Untranslatable("it has no counterpart in SQL");
        };
    }

    private Syntax length() {
        return switch (field.text("type", "any")) {
            case "list" -> Syntax.Call.of("cardinality", value());
            case "array" ->
                    new Syntax.Case(
                            null,
                            List.of(
                                    isJson("array"),
                                    Syntax.Call.of("jsonb_array_length", value()),
                                    new Syntax.Untyped(null)));
            case "string", "any" -> Syntax.Call.of("length", text());
            default -> throw new Untranslatable("the length of such a value is not counted");
        };
    }

    private Syntax oneOf(List<?> values) {
        return values.isEmpty()
                ? new Syntax.IsNull(value())
                : new Syntax.In(value(), values.stream().map(type::literal).toList());
    }

    private Syntax isJson(String kind) {
        return compare(Syntax.Call.of("jsonb_typeof", value()), "=", new Syntax.Untyped(kind));
    }

    private Syntax matches(String regex) {
        return compare(text(), "~", new Syntax.Untyped("^(?:" + regex + ")$"));
    }

    private Syntax text() {
        return type.sql().name().name().equals("uuid")
                ? new Syntax.Cast(value(), TypeName.of("text"))
                : value();
    }

    private Syntax value() {
        return new Syntax.Reference(List.of(), column);
    }

    private static Syntax compare(Syntax left, String symbol, Syntax right) {
        return new Syntax.Operation(symbol, List.of(left, right));
    }
}
