package dev.holdfast.sql.session;

import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The service through which the API's entry point finds the classes that implement the API. They
 * depend on the API's package, so that package does not name them.
 */
public interface DatabaseProvider {
    /** Returns a {@code dev.holdfast.Database}, which is in memory if there is no directory. */
    AutoCloseable open(@Nullable Path directory, long memoryBudget, boolean fileAccess);

    /**
     * Returns a {@code dev.holdfast.CheckSummary}, and gives each {@code
     * dev.holdfast.CheckViolation}.
     */
    Object check(Path schema, List<Path> data, Consumer<Object> violations);
}
