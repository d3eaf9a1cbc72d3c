package dev.holdfast.catalog.expr;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;

/**
 * The functions that a Holdfast of the first format version has, and can therefore find by a stored
 * signature. The list is frozen.
 */
final class Format1Functions {
    private static final Set<String> SIGNATURES = read();

    private Format1Functions() {}

    static boolean includes(String signature) {
        return SIGNATURES.contains(signature);
    }

    private static Set<String> read() {
        try (InputStream in =
                Objects.requireNonNull(
                        Format1Functions.class.getResourceAsStream("format-1-functions.txt"))) {
            return new HashSet<>(
                    Arrays.asList(
                            new String(in.readAllBytes(), StandardCharsets.UTF_8).split("\n")));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
