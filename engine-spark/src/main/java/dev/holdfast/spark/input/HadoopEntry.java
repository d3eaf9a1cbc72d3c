package dev.holdfast.spark.input;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.load.delivery.Entry;
import dev.holdfast.exec.load.delivery.LakeTables;
import dev.holdfast.exec.load.delivery.TemporaryStorage;
import dev.holdfast.sql.load.TemporaryFiles;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.jspecify.annotations.Nullable;

/** A file or a folder in any file system that Spark can read. */
public final class HadoopEntry implements Entry {
    private static final Pattern SCHEME = Pattern.compile("[a-zA-Z][a-zA-Z0-9+.-]+:/");

    private final String name;
    private final FileStatus status;
    private final FileSystem system;
    private final TemporaryFiles temporary;
    private @Nullable List<Entry> children;
    private @Nullable Path copy;

    private HadoopEntry(
            String name, FileStatus status, FileSystem system, TemporaryFiles temporary) {
        this.name = name;
        this.status = status;
        this.system = system;
        this.temporary = temporary;
    }

    public static boolean hasScheme(String path) {
        return SCHEME.matcher(path).lookingAt();
    }

    /**
     * Whether a path is one of Hadoop's. As in Spark, one without a scheme is in the default file
     * system.
     */
    public static boolean isNeededFor(String path, Configuration hadoop) {
        return hasScheme(path)
                || (!path.equals(TemporaryStorage.STANDARD_INPUT)
                        && !"file".equals(FileSystem.getDefaultUri(hadoop).getScheme()));
    }

    /** What a path or a pattern names. Fails if there is nothing, or it lies in a lake's table. */
    public static List<Entry> find(String pattern, Configuration hadoop, TemporaryFiles temporary) {
        try {
            org.apache.hadoop.fs.Path path = new org.apache.hadoop.fs.Path(pattern);
            FileSystem system = path.getFileSystem(hadoop);
            Entry named = at(pattern.replaceFirst("(?<=[^/:])/+$", ""), path, system, temporary);
            List<HadoopEntry> found = new ArrayList<>();
            if (named instanceof HadoopEntry entry) {
                found.add(entry);
            } else {
                for (FileStatus match :
                        Objects.requireNonNullElse(system.globStatus(path), new FileStatus[0])) {
                    found.add(
                            new HadoopEntry(match.getPath().toString(), match, system, temporary));
                }
            }
            if (found.isEmpty()) {
                throw SqlState.UNDEFINED_FILE.error("no file matches \"" + pattern + "\"");
            }
            found.stream()
                    .map(entry -> Path.of(entry.status.getPath().toUri().getPath()).getParent())
                    .filter(Objects::nonNull)
                    .distinct()
                    .forEach(
                            folder ->
                                    LakeTables.refuseAround(
                                            folder,
                                            other ->
                                                    at(
                                                            other.toString(),
                                                            new org.apache.hadoop.fs.Path(
                                                                    null, null, other.toString()),
                                                            system,
                                                            temporary)));
            return List.copyOf(found);
        } catch (IOException | IllegalArgumentException e) {
            throw FileErrors.failed("read", pattern, e);
        }
    }

    private static @Nullable Entry at(
            String name,
            org.apache.hadoop.fs.Path path,
            FileSystem system,
            TemporaryFiles temporary) {
        try {
            return new HadoopEntry(name, system.getFileStatus(path), system, temporary);
        } catch (FileNotFoundException absent) {
            return null;
        } catch (IOException e) {
            throw FileErrors.failed("read", name, e);
        }
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String fileName() {
        return status.getPath().getName();
    }

    @Override
    public boolean isFolder() {
        return status.isDirectory();
    }

    @Override
    public List<Entry> children() {
        if (children == null) {
            try {
                children =
                        Arrays.stream(system.listStatus(status.getPath()))
                                .<Entry>map(
                                        child ->
                                                new HadoopEntry(
                                                        name + "/" + child.getPath().getName(),
                                                        child,
                                                        system,
                                                        temporary))
                                .sorted(Comparator.comparing(Entry::fileName))
                                .toList();
            } catch (IOException e) {
                throw FileErrors.failed("read", name, e);
            }
        }
        return children;
    }

    @Override
    public long size() {
        return status.getLen();
    }

    @Override
    public Path path() {
        return Path.of(name);
    }

    /** A copy under the same name, of a folder too. */
    @Override
    public Path localPath() {
        if (copy == null) {
            try {
                Path target = temporary.directory().resolve(fileName());
                system.copyToLocalFile(
                        false,
                        status.getPath(),
                        new org.apache.hadoop.fs.Path(target.toUri()),
                        true);
                copy = target;
            } catch (IOException e) {
                throw FileErrors.failed("read", name, e);
            }
        }
        return copy;
    }

    @Override
    public InputStream open() throws IOException {
        return system.open(status.getPath());
    }

    @Override
    public Object identity() {
        return status.getPath().toUri();
    }
}
