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

    Path customers(Workload workload) throws IOException {
        return written(root.resolve("customers"), workload.customers(), workload::customer);
    }

    Path orders(Workload workload) throws IOException {
        return written(root.resolve("orders"), workload.orders(), workload::order);
    }

    /**
     * A CSV file of rows that belong to one job. It lies in that job's folder, so another job's
     * file of the same name is never taken for it.
     */
    Path csv(String job, String name, int count, IntFunction<List<@Nullable Object>> rows)
            throws IOException {
        Path folder = Files.createDirectories(root.resolve("jobs").resolve(job));
        return written(folder.resolve(name), count, rows);
    }

    /** The first use writes the file, and later rounds and other engines share it. */
    private static Path written(Path stem, int count, IntFunction<List<@Nullable Object>> rows)
            throws IOException {
        Path file = Path.of(stem + "-" + count + ".csv");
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
