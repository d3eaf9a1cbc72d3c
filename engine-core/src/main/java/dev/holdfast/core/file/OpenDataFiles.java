package dev.holdfast.core.file;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The data files that this process has locked, whatever their names. On Unix, closing any
 * descriptor of a file drops the process's lock on it, so no second one may be opened. Each file
 * has a system property while it is open, which copies of this class in other loaders see too.
 */
public final class OpenDataFiles {
    /** The name of a database's data file. */
    public static final String DATA = "data";

    private static final String PROPERTY = "dev.holdfast.locked:";

    /**
     * Descriptors of files that turned out to be locked elsewhere in this process, by their
     * property. They cannot be closed, so the next attempt uses them again.
     */
    private static final Map<String, LocalFile> KEPT_OPEN = new HashMap<>();

    private OpenDataFiles() {}

    /** To be called before opening a file that a user has named. */
    public static void requireNotOpen(Path file) {
        if (isOpen(file)) {
            throw partOfDatabase(file);
        }
    }

    /** The same for a file that is to be written, which must not be the database's log either. */
    public static void requireSafeToWrite(Path file) {
        requireNotOpen(file);
        Path real;
        try {
            real = file.toRealPath();
        } catch (IOException absent) {
            real = file;
        }
        if (String.valueOf(real.getFileName()).matches("log-\\d+|format-\\d+|creating")
                && isOpen(real.resolveSibling(DATA))) {
            throw partOfDatabase(file);
        }
    }

    /**
     * Opens and locks a file, which is created if it is absent. Returns null if another process has
     * it.
     *
     * @throws OverlappingFileLockException if this process has it
     */
    static synchronized @Nullable StoreFile lock(Path path) throws IOException {
        String known = Files.exists(path) ? property(path) : null;
        if (known != null && !claim(known)) {
            throw new OverlappingFileLockException();
        }
        String claimed = known;
        LocalFile file = null;
        try {
            file =
                    known != null && KEPT_OPEN.containsKey(known)
                            ? KEPT_OPEN.remove(known)
                            : new LocalFile(path);
            String property = known != null ? known : property(path);
            claimed = known != null || claim(property) ? property : null;
            try {
                if (claimed == null) {
                    throw new OverlappingFileLockException();
                }
                if (!file.tryLock()) {
                    return null;
                }
            } catch (OverlappingFileLockException e) {
                KEPT_OPEN.put(property, file);
                file = null;
                throw e;
            }
            StoreFile locked = file.afterClose(() -> System.clearProperty(property));
            file = null;
            claimed = null;
            return locked;
        } finally {
            try {
                if (file != null) {
                    file.close();
                }
            } finally {
                if (claimed != null) {
                    System.clearProperty(claimed);
                }
            }
        }
    }

    /** What tells a file from all others, under any of its names. Finding it opens nothing. */
    static Object identity(Path path) throws IOException {
        Object key = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
        return key != null ? key : path.toRealPath();
    }

    private static boolean isOpen(Path file) {
        try {
            return System.getProperty(property(file)) != null;
        } catch (IOException absent) {
            // Whoever opens it reports the reason.
            return false;
        }
    }

    private static boolean claim(String property) {
        return System.getProperties().putIfAbsent(property, "") == null;
    }

    private static String property(Path path) throws IOException {
        return PROPERTY + identity(path);
    }

    private static SqlException partOfDatabase(Path file) {
        return SqlState.OBJECT_IN_USE
                .error("\"" + file + "\" is a file of a database that is open")
                .withName(file.toString())
                .withHint("To copy a database, make a backup.");
    }
}
