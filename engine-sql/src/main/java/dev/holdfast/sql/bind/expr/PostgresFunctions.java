package dev.holdfast.sql.bind.expr;

import dev.holdfast.exec.expr.function.BuiltInFunctions;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tells a function that Holdfast lacks from one that is misspelt. */
public final class PostgresFunctions {
    private PostgresFunctions() {}

    /**
     * Whether PostgreSQL, or an extension that is accepted here, has a function of this name, and
     * we have none.
     */
    public static boolean isLacking(@Nullable String name) {
        if (name == null
                || !BuiltInFunctions.REGISTRY.named(name).isEmpty()
                || !BuiltInFunctions.REGISTRY.aggregates().named(name).isEmpty()) {
            return false;
        }
        try (InputStream in =
                Objects.requireNonNull(
                        PostgresFunctions.class.getResourceAsStream("postgres-functions.txt"))) {
            return name.startsWith("pg_")
                    || new String(in.readAllBytes(), StandardCharsets.UTF_8)
                            .lines()
                            .anyMatch(name::equals);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
