package dev.holdfast.jdbc;

import dev.holdfast.DatabaseOptions;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.embed.EmbeddedDatabase;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A database that the connections to one name or directory share. It closes with the last of them.
 */
final class SharedDatabase {
    private static final Map<Object, SharedDatabase> BY_KEY = new ConcurrentHashMap<>();

    private final Object key;

    // Guarded by this object, so that a slow opening or closing holds up no other database.
    private @Nullable EmbeddedDatabase database;
    private int connections;
    private boolean keepOpen;

    private SharedDatabase(Object key) {
        this.key = key;
    }

    /** The caller must {@link #release} it. */
    static SharedDatabase acquire(JdbcUrl url) throws SQLException {
        Path directory = url.directory();
        Object key =
                url.isPrivate()
                        ? new Object()
                        : Objects.requireNonNullElse(directory, url.location());
        while (true) {
            SharedDatabase shared = BY_KEY.computeIfAbsent(key, SharedDatabase::new);
            if (JdbcErrors.translating(() -> shared.join(directory, url))) {
                return shared;
            }
        }
    }

    synchronized EmbeddedDatabase database() {
        return Objects.requireNonNull(database);
    }

    synchronized void release() {
        if (--connections == 0 && !keepOpen) {
            try {
                database().close();
            } finally {
                BY_KEY.remove(key);
            }
        }
    }

    /** False if the database closed while this thread waited for it. */
    private synchronized boolean join(@Nullable Path directory, JdbcUrl url) {
        if (BY_KEY.get(key) != this) {
            return false;
        }
        Long memory = url.memory();
        // Someone may have closed it through unwrap. Its connections are dead then, but still
        // count.
        if (database == null || database.isClosed()) {
            database =
                    open(
                            directory,
                            memory == null
                                    ? DatabaseOptions.defaults()
                                    : DatabaseOptions.defaults().withMemoryBudget(memory));
        } else if (memory != null && memory != database.options().memoryBudget()) {
            throw SqlState.UNABLE_TO_CONNECT.error(
                    "the database is already open with a memory budget of "
                            + database.options().memoryBudget()
                            + " bytes");
        }
        connections++;
        keepOpen |= url.keepOpen();
        return true;
    }

    private EmbeddedDatabase open(@Nullable Path directory, DatabaseOptions options) {
        try {
            return EmbeddedDatabase.open(directory, options);
        } catch (RuntimeException e) {
            if (connections == 0) {
                BY_KEY.remove(key);
            }
            throw e;
        }
    }
}
