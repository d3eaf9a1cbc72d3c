package dev.holdfast.sql.load;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.load.delivery.TemporaryStorage;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Temporary files, which go when it is closed. */
public final class TemporaryFiles implements TemporaryStorage, AutoCloseable {

    private final InputStream stdin;
    private @Nullable Path root;

    public TemporaryFiles(InputStream stdin) {
        this.stdin = stdin;
    }

    /**
     * The file that the user named, or a copy if it is a pipe: working out a form may take several
     * passes.
     */
    @Override
    public Path rereadable(String name) {
        try {
            Path path = name.equals(STANDARD_INPUT) ? null : Path.of(name);
            if (path != null && Files.isDirectory(path)) {
                throw SqlState.WRONG_OBJECT_TYPE.error("\"" + name + "\" is a directory");
            }
            if (path != null && Files.isRegularFile(path)) {
                return path;
            }
            try (InputStream pipe = path == null ? null : Files.newInputStream(path)) {
                Path copy = newFile();
                try (OutputStream out = Files.newOutputStream(copy)) {
                    (pipe == null ? stdin : pipe).transferTo(out);
                }
                return copy;
            }
        } catch (IOException e) {
            throw FileErrors.failed("read", name, e);
        }
    }

    @Override
    public Path newFile() throws IOException {
        return Files.createTempFile(root(), "input", "");
    }

    public Path directory() throws IOException {
        return Files.createTempDirectory(root(), "database");
    }

    /** May be called from a shutdown hook. */
    @Override
    public synchronized void close() {
        if (root == null) {
            return;
        }
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.deleteIfExists(file);
            }
            root = null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private synchronized Path root() throws IOException {
        if (root == null) {
            root = Files.createTempDirectory("holdfast");
        }
        return root;
    }
}
