package dev.holdfast.core.type;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Reads and prints JSON. A jsonb value is kept as the text that {@link #format} gives. */
public final class JsonText {
    /** A part of an object or an array, as it was written. An array's parts have no key. */
    public record Member(@Nullable String key, String json) {}

    private interface Reading<T> {
        T from(JsonParser parser) throws IOException;
    }

    private static final int MAX_DEPTH = 500;
    private static final int CHARACTERS_BETWEEN_CHECKS = 1 << 15;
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
        read(ValueText.checkedText(text), JsonText::skip);
        return text;
    }

    /** The value as a tree: see {@link JsonTrees}. */
    public static Object parse(String text) {
        if (!HeapLimit.isSmall(text.length())) {
            HeapLimit.requireObjects(read(text, JsonText::skip), 3L * text.length());
        }
        return read(text, parser -> tree(parser, new int[1]));
    }

    /**
     * Hands over the parts of an object or an array in their written order, and returns their
     * number. A scalar has none.
     */
    public static int forEachMember(String text, ObjIntConsumer<Member> action) {
        return read(
                text,
                parser -> {
                    int count = 0;
                    int steps = 0;
                    boolean container = parser.currentToken().isStructStart();
                    while (container && !parser.nextToken().isStructEnd()) {
                        String key = null;
                        if (parser.currentToken() == JsonToken.FIELD_NAME) {
                            key = parser.currentName();
                            parser.nextToken();
                        }
                        int start = (int) parser.currentTokenLocation().getCharOffset();
                        skip(parser);
                        parser.finishToken();
                        int end = (int) parser.currentLocation().getCharOffset();
                        steps = Cancellation.checkAfter(steps + end - start);
                        action.accept(new Member(key, text.substring(start, end)), count++);
                    }
                    return count;
                });
    }

    public static String format(Object tree) {
        return append(new StringBuilder(), tree).toString();
    }

    /** A parser for text that is known to be JSON. It keeps little of the text at a time. */
    static JsonParser tokens(String json) throws IOException {
        return FACTORY.createParser(json);
    }

    /**
     * Goes to the last token of the present value. Returns how many objects its tree would have.
     */
    private static long skip(JsonParser parser) throws IOException {
        long objects = 0;
        int steps = 0;
        int depth = 0;
        for (JsonToken token = parser.currentToken(); ; token = parser.nextToken()) {
            depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
            // A key has an entry of a map too, and a container has its array or its order.
            objects += token == JsonToken.FIELD_NAME ? 2 : 1;
            if (depth == 0) {
                return objects;
            }
            steps = Cancellation.checkAfter(steps + 1);
        }
    }

    private static <T> T read(String text, Reading<T> reading) {
        HeapLimit.requireObjects(0, 2L * text.length());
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

    private static Object tree(JsonParser parser, int[] built) throws IOException {
        HeapLimit.built(built[0]++);
        return switch (parser.currentToken()) {
            case START_OBJECT -> {
                Map<String, Object> object = JsonTrees.newObject();
                while (parser.nextToken() != JsonToken.END_OBJECT) {
                    String key = string(parser.currentName());
                    parser.nextToken();
                    object.put(key, tree(parser, built));
                }
                yield object;
            }
            case START_ARRAY -> {
                List<Object> array = new ArrayList<>();
                while (parser.nextToken() != JsonToken.END_ARRAY) {
                    array.add(tree(parser, built));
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
                int before = out.length();
                append(out.append(i == 0 ? "" : object && i % 2 == 1 ? ": " : ", "), parts.get(i));
                // A short text can stand for a long one, as 1e100000 does.
                if (out.length() / CHARACTERS_BETWEEN_CHECKS > before / CHARACTERS_BETWEEN_CHECKS) {
                    Cancellation.check();
                    HeapLimit.requireObjects(0, 3L * out.length());
                }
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
        for (int i = 0, steps = 0; i < text.length(); i++) {
            steps = Cancellation.checkAfter(steps + 1);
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
