package dev.holdfast;

import dev.holdfast.sql.session.DatabaseProvider;
import java.nio.file.Path;
import java.util.Objects;
import java.util.ServiceLoader;
import org.jspecify.annotations.Nullable;

/** Opens databases. */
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

    private static Database provide(@Nullable Path directory, DatabaseOptions options) {
        DatabaseProvider provider =
                ServiceLoader.load(DatabaseProvider.class, Holdfast.class.getClassLoader())
                        .iterator()
                        .next();
        return (Database) provider.open(directory, options.memoryBudget(), options.fileAccess());
    }
}
