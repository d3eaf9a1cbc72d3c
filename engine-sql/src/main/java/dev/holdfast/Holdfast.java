package dev.holdfast;

import dev.holdfast.sql.session.DatabaseProvider;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens databases, and checks files. */
public final class Holdfast {
    private Holdfast() {}

    /**
     * Opens the database in a directory, and creates it if there is none. One {@code Database} at a
     * time may have a directory open.
     *
     * @param directory where the database's files are
     * @return the database, which the caller closes
     * @throws HoldfastException if the directory is in use, unreadable or damaged
     */
    public static Database open(Path directory) {
        return open(directory, DatabaseOptions.defaults());
    }

    /**
     * As {@link #open(Path)}, with options.
     *
     * @param directory where the database's files are
     * @param options how the database runs
     * @return the database, which the caller closes
     */
    public static Database open(Path directory, DatabaseOptions options) {
        return provide(Objects.requireNonNull(directory, "directory"), options);
    }

    /**
     * Creates an empty database that has no files, and is gone when it is closed.
     *
     * @return the database, which the caller closes
     */
    public static Database inMemory() {
        return inMemory(DatabaseOptions.defaults());
    }

    /**
     * As {@link #inMemory()}, with options.
     *
     * @param options how the database runs
     * @return the database, which the caller closes
     */
    public static Database inMemory(DatabaseOptions options) {
        return provide(null, options);
    }

    /**
     * Checks data files against a schema, as {@code holdfast check} does, and keeps nothing.
     *
     * @param schema a script that creates the tables
     * @param data files, folders and ZIP archives. A file goes to the table that is named like it
     *     or its folder.
     * @param violations is given each violation, on this thread. What it throws ends the check.
     * @return the counts
     * @throws HoldfastException if the check cannot run, as when the schema or a file cannot be
     *     read
     */
    public static CheckSummary check(
            Path schema, List<Path> data, Consumer<? super CheckViolation> violations) {
        Objects.requireNonNull(schema, "schema");
        Objects.requireNonNull(violations, "violations");
        return (CheckSummary)
                provider()
                        .check(
                                schema,
                                List.copyOf(data),
                                each -> violations.accept((CheckViolation) each));
    }

    private static DatabaseProvider provider() {
        return ServiceLoader.load(DatabaseProvider.class, Holdfast.class.getClassLoader())
                .iterator()
                .next();
    }

    private static Database provide(@Nullable Path directory, DatabaseOptions options) {
        return (Database) provider().open(directory, options.memoryBudget(), options.fileAccess());
    }
}
