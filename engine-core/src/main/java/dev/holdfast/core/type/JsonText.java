package dev.holdfast.core.type;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads and prints JSON. A jsonb value is kept as the text that {@link #format} gives. */
public final class JsonText {
    /** A part of an object or an array, as it was written. An array's parts have no key. */
    public record Member(@Nullable String key, String json) {}

    private interface Reading<T> {
        T from(JsonParser parser) throws IOException;
    }

    private static final int MAX_DEPTH = 500;
    private static final JsonFactory FACTORY =
            JsonFactory.builder()
                    .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                    .streamReadConstraints(
                            StreamReadConstraints.builder()
                                    .maxNestingDepth(MAX_DEPTH)
                                    .maxNumberLength(Integer.MAX_VALUE)
                                    .maxStringLength(Integer.MAX_VALUE)
                                    .maxNameLength(Integer.MAX_VALUE)
                                    .build())
                    .build();

    private JsonText() {}

    /** Returns the text if it is one JSON value. */
    public static String checked(String text) {
        return read(
                ValueText.checkedText(text),
                parser -> {
                    parser.skipChildren();
                    return text;
                });
    }

    /** The value as a tree: see {@link JsonTrees}. */
    public static Object parse(String text) {
        return read(text, JsonText::tree);
    }

    /** The parts of an object or an array in their written order. A scalar has none. */
    public static List<Member> members(String text) {
        return read(
                text,
                parser -> {
                    List<Member> members = new ArrayList<>();
                    boolean container = parser.currentToken().isStructStart();
                    while (container && !parser.nextToken().isStructEnd()) {
                        String key = null;
                        if (parser.currentToken() == JsonToken.FIELD_NAME) {
                            key = parser.currentName();
                            parser.nextToken();
                        }
                        int start = (int) parser.currentTokenLocation().getCharOffset();
                        parser.skipChildren().finishToken();
                        int end = (int) parser.currentLocation().getCharOffset();
                        members.add(new Member(key, text.substring(start, end)));
                    }
                    return members;
                });
    }

    public static String format(Object tree) {
        return append(new StringBuilder(), tree).toString();
    }

    private static <T> T read(String text, Reading<T> reading) {
        try (JsonParser parser = FACTORY.createParser(text.toCharArray())) {
            if (parser.nextToken() == null) {
                throw invalid("The input string ended unexpectedly.");
            }
            T result = reading.from(parser);
            if (parser.nextToken() != null) {
                throw invalid("Expected end of input, but found another value.");
            }
            return result;
        } catch (StreamConstraintsException e) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "JSON cannot be nested more than " + MAX_DEPTH + " levels deep");
        } catch (JsonProcessingException e) {
            long at = e.getLocation() == null ? 0 : e.getLocation().getCharOffset();
            throw invalid("The text stops being JSON near character " + Math.max(1, at) + ".");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Object tree(JsonParser parser) throws IOException {
        return switch (parser.currentToken()) {
            case START_OBJECT -> {
                Map<String, Object> object = JsonTrees.newObject();
                while (parser.nextToken() != JsonToken.END_OBJECT) {
                    String key = string(parser.currentName());
                    parser.nextToken();
                    object.put(key, tree(parser));
                }
                yield object;
            }
            case START_ARRAY -> {
                List<Object> array = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    array.add(tree(parser));
                }
                yield array;
            }
            case VALUE_STRING -> string(parser.getText());
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> NumberType.parseNumeric(parser.getText());
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> JsonTrees.Kind.NULL;
        };
    }

    private static String string(String text) {
        if (text.indexOf(0) >= 0) {
            throw SqlState.UNTRANSLATABLE_CHARACTER
                    .error("unsupported Unicode escape sequence")
                    .withDetail("\\u0000 cannot be converted to text.");
        }
        try {
            return ValueText.checkedText(text);
        } catch (SqlException unpaired) {
            throw invalid("A Unicode surrogate lacks its other half.");
        }
    }

    private static StringBuilder append(StringBuilder out, Object tree) {
        boolean object = tree instanceof Map;
        if (object || tree instanceof List) {
            out.append(object ? '{' : '[');
            List<Object> parts = JsonTrees.parts(tree);
            for (int i = 0; i < parts.size(); i++) {
                append(out.append(i == 0 ? "" : object && i % 2 == 1 ? ": " : ", "), parts.get(i));
            }
            return out.append(object ? '}' : ']');
        }
        if (tree instanceof String text) {
            return appendString(out, text);
        }
        return out.append(
                tree instanceof BigDecimal number
                        ? number.toPlainString()
                        : tree instanceof Boolean ? tree : "null");
    }

    private static StringBuilder appendString(StringBuilder out, String text) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char unit = text.charAt(i);
            int escape = "\"\\\b\f\n\r\t".indexOf(unit);
            if (escape >= 0) {
                out.append('\\').append("\"\\bfnrt".charAt(escape));
            } else if (unit < ' ') {
                out.append("\\u").append(HexFormat.of().toHexDigits(unit));
            } else {
                out.append(unit);
            }
        }
        return out.append('"');
    }

    private static SqlException invalid(String detail) {
        return SqlState.INVALID_TEXT_REPRESENTATION
                .error("invalid input syntax for type json")
                .withDetail(detail);
    }
}
