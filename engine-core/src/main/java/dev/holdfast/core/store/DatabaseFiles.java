package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.FileHeader;
import dev.holdfast.core.file.FormatVersion;
import dev.holdfast.core.file.OpenDataFiles;
import dev.holdfast.core.file.SharedSyncFile;
import dev.holdfast.core.file.StoreFile;
import dev.holdfast.core.page.CheckpointWriter;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.page.Root;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.wal.Log;
import java.io.IOException;
import java.nio.channels.OverlappingFileLockException;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The directory of a database: its data file, the lock on it, and the roots in it. */
final class DatabaseFiles implements AutoCloseable {
    static final String DATA = OpenDataFiles.DATA;

    /** An empty file that is there while a database is made, so that a crash then is no damage. */
    private static final String CREATING = "creating";

    /**
     * An empty file that is there while the header is rewritten for the newest version, so that a
     * torn header is no damage.
     */
    private static final String RAISING = "format-" + FormatVersion.NEWEST;

    static final long FIRST_GENERATION = 1;

    /**
     * A copy of the first release in another class loader knows an open database only by this
     * system property.
     */
    private static final String OPEN = "dev.holdfast.open:";

    final Directory directory;
    final StoreFile data;
    private volatile int version = FormatVersion.FIRST;

    private DatabaseFiles(Directory directory, StoreFile data) {
        this.directory = directory;
        this.data = data;
    }

    /** Claims the directory, which must hold a database or nothing. */
    static DatabaseFiles lock(Directory directory) throws IOException {
        List<String> names = directory.list();
        if (!names.contains(DATA)) {
            if (!isEmpty(names.stream().filter(name -> !name.equals(CREATING)).toList())) {
                throw foreign(directory);
            }
            directory.open(CREATING).close();
            directory.sync();
        }
        return claim(directory);
    }

    static boolean isEmpty(List<String> names) {
        return Set.of("lost+found/").containsAll(names);
    }

    /** Opens and locks the data file, whatever it holds. */
    static DatabaseFiles claim(Directory directory) throws IOException {
        if (System.getProperties().putIfAbsent(OPEN + directory.location(), "") != null) {
            throw inUse(directory, "this process");
        }
        StoreFile data = null;
        try {
            data = directory.openLocked(DATA);
            if (data == null) {
                throw inUse(directory, "another process");
            }
            return new DatabaseFiles(directory, new SharedSyncFile(data));
        } catch (IOException | RuntimeException | Error e) {
            try (StoreFile unwanted = data) {
                if (e instanceof OverlappingFileLockException) {
                    throw inUse(directory, "this process");
                }
                throw e;
            } finally {
                System.clearProperty(OPEN + directory.location());
            }
        }
    }

    /** The newest whole root. An empty checkpoint is made first if the database is new. */
    Root root(PageCache cache) throws IOException {
        boolean creating = directory.list().contains(CREATING);
        boolean raising = directory.list().contains(RAISING);
        int stated = FileHeader.DATA.versionOf(data);
        boolean headed = stated != FileHeader.NO_HEADER;
        Root first = Root.readFrom(data, 0);
        Root second = Root.readFrom(data, 1);
        Root root =
                first == null || (second != null && second.generation() > first.generation())
                        ? second
                        : first;
        if (root == null && creating) {
            root = create(cache);
        } else if (root == null) {
            throw headed
                    ? FileErrors.damaged("root", data, Root.offset(0))
                            .withDetail(
                                    "Neither copy is whole, as in a backup that did not finish.")
                    : foreign(directory);
        } else if (!headed && !raising) {
            throw FileErrors.damaged("header", data, 0);
        } else if (first == null || second == null || first.generation() != second.generation()) {
            // The other slot's checkpoint is about to lose its pages, so it cannot stay a fallback.
            data.sync();
            root.writeTo(data, root.equals(first) ? 1 : 0);
        }
        data.sync();
        if (raising) {
            finishRaising();
        } else if (headed) {
            version = stated;
        }
        if (version > FormatVersion.FIRST) {
            NumericNaN.noteStored();
        }
        if (creating) {
            directory.delete(CREATING);
            directory.sync();
        }
        return root;
    }

    int version() {
        return version;
    }

    /**
     * Makes the database one of the newest version, durably. A crash leaves it at either version.
     */
    synchronized void raiseVersion() throws IOException {
        if (version < FormatVersion.NEWEST) {
            directory.open(RAISING).close();
            directory.sync();
            finishRaising();
        }
    }

    private void finishRaising() throws IOException {
        data.write(0, FileHeader.DATA.encode(FormatVersion.NEWEST));
        data.sync();
        version = FormatVersion.NEWEST;
        directory.delete(RAISING);
        directory.sync();
    }

    /** Fills an empty directory. The root comes last, so that nothing unfinished can be opened. */
    void initialize(int formatVersion, long seed, Supplier<Root> writePages) throws IOException {
        // A log file without a data file would make the directory a foreign one.
        directory.sync();
        data.write(0, FileHeader.DATA.encode(formatVersion));
        Log.create(directory, FIRST_GENERATION, seed);
        switchTo(writePages.get());
        data.sync();
    }

    /** Reports a damaged header or root. No checkpoint is under way. */
    synchronized void verify(Consumer<SqlException> problems) {
        try {
            if (!FileHeader.DATA.starts(data)) {
                problems.accept(FileErrors.damaged("header", data, 0));
            }
            for (int slot = 0; slot < Root.SLOTS; slot++) {
                if (Root.readFrom(data, slot) == null) {
                    problems.accept(FileErrors.damaged("root", data, Root.offset(slot)));
                }
            }
        } catch (IOException e) {
            problems.accept(FileErrors.failed("read", data.location(), e));
        }
    }

    /** Makes a checkpoint whose pages are written the current one. */
    void switchTo(Root root) throws IOException {
        data.sync();
        root.writeTo(data, 0);
        data.sync();
        // The next checkpoint's first sync covers this copy, before it overwrites the other.
        root.writeTo(data, 1);
    }

    @Override
    public void close() throws IOException {
        try {
            data.close();
        } finally {
            System.clearProperty(OPEN + directory.location());
        }
    }

    private Root create(PageCache cache) throws IOException {
        long seed = HashSeeds.next();
        CheckpointWriter empty = new CheckpointWriter(cache);
        Structures.saveNone(empty);
        initialize(FormatVersion.FIRST, seed, () -> empty.write(FIRST_GENERATION, seed));
        return Objects.requireNonNull(Root.readFrom(data, 0));
    }

    private static SqlException inUse(Directory directory, String user) {
        return SqlState.OBJECT_IN_USE.error(
                "the database in \"" + directory.location() + "\" is in use by " + user);
    }

    private static SqlException foreign(Directory directory) {
        return SqlState.INVALID_CATALOG_NAME
                .error("\"" + directory.location() + "\" is not a Holdfast database")
                .withHint(
                        "A new database needs an empty directory, or one that does not exist yet.");
    }
}
