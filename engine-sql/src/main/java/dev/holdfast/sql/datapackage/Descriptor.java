package dev.holdfast.sql.datapackage;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An object of a descriptor. A property of the wrong kind is an error that says where it is. */
record Descriptor(String place, Map<?, ?> properties) {
    private static final long MAX_BYTES = 64 << 20;
    private static final JsonFactory JSON = new JsonFactory();

    static Descriptor read(Path file) {
        try {
            if (Files.size(file) > MAX_BYTES) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                        file + ": a descriptor may have at most 64 MB");
            }
            if (DataPackage.isYaml(file.toString())) {
                return of(file.toString(), parseYaml(file));
            }
            try (JsonParser parser = JSON.createParser(file.toFile())) {
                return of(file.toString(), parser.nextToken() == null ? null : parse(parser));
            }
        } catch (JsonProcessingException e) {
            String line = e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr();
            throw SqlState.SYNTAX_ERROR
                    .error(file + line + ": it is not valid JSON")
                    .withDetail(e.getOriginalMessage());
        } catch (IOException e) {
            throw FileErrors.failed("read", file.toString(), e);
        }
    }

    private static @Nullable Object parseYaml(Path file) throws IOException {
        try {
            return YamlText.parse(file, (int) MAX_BYTES);
        } catch (NoClassDefFoundError e) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "reading YAML needs org.snakeyaml:snakeyaml-engine on the class path");
        }
    }

    static Descriptor of(String place, @Nullable Object value) {
        if (value instanceof Map<?, ?> properties) {
            return new Descriptor(place, properties);
        }
        throw SqlState.INVALID_PARAMETER_VALUE.error(place + " must be an object");
    }

    private static @Nullable Object parse(JsonParser parser) throws IOException {
        JsonToken token = parser.currentToken();
        if (token == JsonToken.START_OBJECT) {
            Map<String, @Nullable Object> object = new LinkedHashMap<>();
            for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
                parser.nextToken();
                object.put(key, parse(parser));
            }
            return object;
        } else if (token == JsonToken.START_ARRAY) {
            List<@Nullable Object> array = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                array.add(parse(parser));
            }
            return array;
        } else if (token == JsonToken.VALUE_NULL) {
            return null;
        }
        return token.isNumeric()
                ? parser.getDecimalValue()
                : token.isBoolean() ? (Object) parser.getBooleanValue() : parser.getText();
    }

    /** A value of a descriptor as JSON text. */
    static String json(@Nullable Object value) {
        if (value instanceof Map<?, ?> object) {
            return object.entrySet().stream()
                    .map(
                            member ->
                                    json(String.valueOf(member.getKey()))
                                            + ":"
                                            + json(member.getValue()))
                    .collect(Collectors.joining(",", "{", "}"));
        } else if (value instanceof List<?> array) {
            return array.stream().map(Descriptor::json).collect(Collectors.joining(",", "[", "]"));
        }
        return value instanceof String text
                ? '"' + new String(JsonStringEncoder.getInstance().quoteAsString(text)) + '"'
                : String.valueOf(value);
    }

    @Nullable Object get(String key) {
        return properties.get(key);
    }

    boolean has(String key) {
        return get(key) != null;
    }

    String text(String key) {
        return asText(key, get(key));
    }

    String text(String key, String absent) {
        return has(key) ? text(key) : absent;
    }

    boolean flag(String key, boolean absent) {
        if (get(key) instanceof Boolean flag) {
            return flag;
        } else if (has(key)) {
            throw wrong(key, "true or false");
        }
        return absent;
    }

    /** Empty if it is absent. A lone value is a list of one, as version 1 allows. */
    List<?> list(String key) {
        Object value = get(key);
        return value instanceof List<?> list ? list : value == null ? List.of() : List.of(value);
    }

    /** The strings of a list, or the {@code value} of each object in it. */
    List<String> texts(String key) {
        return list(key).stream()
                .map(
                        item ->
                                asText(
                                        key,
                                        item instanceof Map<?, ?> labelled
                                                ? labelled.get("value")
                                                : item))
                .toList();
    }

    /** Without properties if it is absent. */
    Descriptor object(String key) {
        return of(place + ": " + key, has(key) ? get(key) : Map.of());
    }

    List<Descriptor> objects(String key) {
        List<Descriptor> objects = new ArrayList<>();
        list(key)
                .forEach(
                        item ->
                                objects.add(
                                        of(place + ": " + key + "[" + objects.size() + "]", item)));
        return objects;
    }

    private String asText(String key, @Nullable Object value) {
        if (value instanceof String || value instanceof Number || value instanceof Boolean) {
            return value.toString();
        }
        throw wrong(key, "a string");
    }

    SqlException wrong(String key, String kind) {
        return SqlState.INVALID_PARAMETER_VALUE.error(place + ": " + key + " must be " + kind);
    }
}
