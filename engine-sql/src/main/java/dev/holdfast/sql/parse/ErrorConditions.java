package dev.holdfast.sql.parse;

import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** PostgreSQL's names for SQLSTATEs, by which PL/pgSQL raises and catches errors. */
public final class ErrorConditions {
    private static final Map<String, List<String>> CODES = read();

    private ErrorConditions() {}

    /** The codes that have the name. A few names have two. */
    public static List<String> codesOf(String name) {
        List<String> codes = CODES.get(name);
        if (codes == null) {
            throw SqlState.UNDEFINED_OBJECT.error(
                    "unrecognized exception condition \"" + name + "\"");
        }
        return codes;
    }

    public static boolean isCode(String text) {
        return text.matches("[0-9A-Z]{5}");
    }

    private static Map<String, List<String>> read() {
        Map<String, List<String>> codes = new HashMap<>();
        try (InputStream in =
                Objects.requireNonNull(
                        ErrorConditions.class.getResourceAsStream("error-conditions.txt"))) {
            new String(in.readAllBytes(), StandardCharsets.UTF_8)
                    .lines()
                    .forEach(
                            line ->
                                    codes.computeIfAbsent(
                                                    line.substring(6), name -> new ArrayList<>())
                                            .add(line.substring(0, 5)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return codes;
    }
}
