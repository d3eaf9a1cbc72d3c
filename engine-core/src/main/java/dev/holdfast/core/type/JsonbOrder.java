package dev.holdfast.core.type;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * The order and the hash of jsonb, read from its canonical text. An index asks for them in the
 * middle of a change, so they build no tree, and no limit or cancel stops them.
 */
final class JsonbOrder {
    private JsonbOrder() {}

    /** PostgreSQL puts an empty array before every scalar, though only at the top of a document. */
    static int compare(String left, String right) {
        if (left.equals(right)) {
            return 0;
        }
        int order = Boolean.compare(right.equals("[]"), left.equals("[]"));
        if (order != 0) {
            return order;
        }
        try (JsonParser first = JsonText.tokens(left);
                JsonParser second = JsonText.tokens(right)) {
            int[] firstSizes = sizes(left);
            int[] secondSizes = sizes(right);
            // While the two agree, they are at containers of the same number.
            for (int container = 0; order == 0 && first.nextToken() != null; ) {
                JsonToken token = first.currentToken();
                order = kind(token).compareTo(kind(second.nextToken()));
                if (order == 0 && token.isStructStart()) {
                    order = Integer.compare(firstSizes[container], secondSizes[container]);
                    container++;
                } else if (order == 0 && !token.isStructEnd()) {
                    order = JsonTrees.compare(scalar(first), scalar(second));
                }
            }
            return order;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static long hash(long hash, String json) {
        long mixed = hash;
        try (JsonParser parser = JsonText.tokens(json)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                mixed =
                        token.isStructEnd()
                                ? mixed
                                : switch (kind(token)) {
                                    case NULL -> ValueHash.mix(mixed, SqlType.JSONB, null);
                                    case STRING ->
                                            ValueHash.mix(mixed, SqlType.TEXT, scalar(parser));
                                    case NUMBER ->
                                            ValueHash.mix(mixed, SqlType.NUMERIC, scalar(parser));
                                    case BOOLEAN ->
                                            ValueHash.mix(mixed, SqlType.BOOLEAN, scalar(parser));
                                    case ARRAY, OBJECT -> ValueHash.mix(mixed, 0);
                                };
            }
            return mixed;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The number of members of each container, in the order in which they open. */
    private static int[] sizes(String json) throws IOException {
        int[] sizes = new int[4];
        int opened = 0;
        Deque<Integer> open = new ArrayDeque<>();
        try (JsonParser parser = JsonText.tokens(json)) {
            for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
                if (token.isStructStart()) {
                    sizes = opened < sizes.length ? sizes : Arrays.copyOf(sizes, 2 * opened);
                    open.push(opened++);
                } else if (token.isStructEnd()) {
                    open.pop();
                }
                if (!token.isStructStart() && !open.isEmpty()) {
                    sizes[open.element()]++;
                }
            }
        }
        return sizes;
    }

    private static JsonTrees.Kind kind(JsonToken token) {
        return switch (token) {
            case START_OBJECT, END_OBJECT -> JsonTrees.Kind.OBJECT;
            case START_ARRAY, END_ARRAY -> JsonTrees.Kind.ARRAY;
            case FIELD_NAME, VALUE_STRING -> JsonTrees.Kind.STRING;
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> JsonTrees.Kind.NUMBER;
            case VALUE_TRUE, VALUE_FALSE -> JsonTrees.Kind.BOOLEAN;
            default -> JsonTrees.Kind.NULL;
        };
    }

    private static Object scalar(JsonParser parser) throws IOException {
        return switch (kind(parser.currentToken())) {
            case STRING -> parser.getText();
            case NUMBER -> LongNumbers.parseDecimal(parser.getText());
            case BOOLEAN -> parser.getBooleanValue();
            default -> JsonTrees.Kind.NULL;
        };
    }
}
