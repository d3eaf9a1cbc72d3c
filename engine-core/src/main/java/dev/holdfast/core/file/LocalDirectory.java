package dev.holdfast.core.file;

import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A directory of the real file system. */
public final class LocalDirectory implements Directory {
    private final Path path;

    private final Object identity;

    private LocalDirectory(Path path) throws IOException {
        this.path = path;
        this.identity = OpenDataFiles.identity(path);
    }

    /** Creates the directory, and those above it, if they are absent. */
    public static LocalDirectory at(Path path) {
        try {
            create(path.toAbsolutePath());
            return new LocalDirectory(path.toRealPath());
        } catch (IOException e) {
            throw FileErrors.failed("open the database directory", path.toString(), e);
        }
    }

    @Override
    public String location() {
        return path.toString();
    }

    @Override
    public List<String> list() throws IOException {
        try (Stream<Path> entries = Files.list(unmoved())) {
            return entries.map(entry -> entry.getFileName() + (Files.isDirectory(entry) ? "/" : ""))
                    .sorted()
                    .toList();
        }
    }

    @Override
    public StoreFile open(String name) throws IOException {
        return new LocalFile(unmoved().resolve(name));
    }

    @Override
    public @Nullable StoreFile openLocked(String name) throws IOException {
        return OpenDataFiles.lock(unmoved().resolve(name));
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(unmoved().resolve(name));
    }

    @Override
    public void sync() throws IOException {
        sync(unmoved());
    }

    /**
     * The path, if it still leads here. Otherwise the log would go astray, or replace that of
     * another database.
     */
    private Path unmoved() throws IOException {
        if (!Files.exists(path) || !OpenDataFiles.identity(path).equals(identity)) {
            throw new IOException("the directory was moved or removed while the database was open");
        }
        return path;
    }

    private static void create(Path path) throws IOException {
        Path parent = path.getParent();
        if (Files.isDirectory(path) || parent == null) {
            return;
        }
        if (Files.exists(path)) {
            throw new IOException(path + " is not a directory");
        }
        create(parent);
        Files.createDirectories(path);
        sync(parent);
    }

    private static void sync(Path directory) throws IOException {
        // Windows cannot open a directory, and journals its entries by itself.
        if (!System.getProperty("os.name", "").startsWith("Windows")) {
            try (AsynchronousFileChannel channel =
                    LocalFile.channel(directory, Set.of(StandardOpenOption.READ))) {
                channel.force(true);
            }
        }
    }
}
