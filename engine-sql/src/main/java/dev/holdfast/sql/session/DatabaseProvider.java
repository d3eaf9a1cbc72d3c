package dev.holdfast.sql.session;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The service through which the API's entry point finds the classes that implement the API. They
 * depend on the API's package, so that package does not name them.
 */
public interface DatabaseProvider {
    /** Returns a {@code dev.holdfast.Database}, which is in memory if there is no directory. */
    AutoCloseable open(@Nullable Path directory, long memoryBudget, boolean fileAccess);
}
