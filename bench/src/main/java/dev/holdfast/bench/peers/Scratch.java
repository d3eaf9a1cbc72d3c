package dev.holdfast.bench.peers;

import dev.holdfast.bench.data.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A directory that lasts for one run, and the input files in it. */
final class Scratch implements AutoCloseable {
    private final Path root;

    Scratch(Path parent) throws IOException {
        this.root =
                Files.createTempDirectory(Files.createDirectories(parent).toAbsolutePath(), "run");
    }

    private Scratch(String root) {
        this.root = Path.of(root);
    }

    /**
     * The directory of another process's run, by its {@link #location}. That process deletes it.
     */
    static Scratch at(String location) {
        return new Scratch(location);
    }

    String location() {
        return root.toString();
    }

    Path resolve(String name) {
        return root.resolve(name);
    }

    /** A CSV file of these rows, written on first use. */
    Path csv(String name, int count, IntFunction<List<@Nullable Object>> rows) throws IOException {
        Path file = root.resolve(name + "-" + count + ".csv");
        if (!Files.exists(file)) {
            Workload.writeCsv(file, count, rows);
        }
        return file;
    }

    @Override
    public void close() throws IOException {
        delete(root);
    }

    static void delete(Path directory) throws IOException {
        try (Stream<Path> files = Files.walk(directory)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }
}
