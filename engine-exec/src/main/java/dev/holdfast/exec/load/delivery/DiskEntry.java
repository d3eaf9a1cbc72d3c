package dev.holdfast.exec.load.delivery;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A file or a folder on the disk. Links are followed, and a folder is listed once, when asked. */
final class DiskEntry implements Entry {
    private final String name;
    private final String fileName;
    private final Path path;

    /** Null for a broken link, which is an error only if a table wants it. */
    private final @Nullable BasicFileAttributes attributes;

    private @Nullable List<Entry> children;

    DiskEntry(Path path) {
        this(path, path.toString(), path);
    }

    /** {@code path} may be a copy of what the user has {@code named}. */
    DiskEntry(Path path, String name, Path named) {
        this.name = name;
        this.fileName = Objects.toString(named.getFileName(), "");
        this.path = path;
        this.attributes = attributesOf(path);
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String fileName() {
        return fileName;
    }

    @Override
    public boolean isFolder() {
        return attributes != null && attributes.isDirectory();
    }

    @Override
    public List<Entry> children() {
        if (children == null) {
            List<Entry> found = new ArrayList<>();
            try (DirectoryStream<Path> paths = Files.newDirectoryStream(path)) {
                paths.forEach(child -> found.add(new DiskEntry(child)));
            } catch (IOException e) {
                throw FileErrors.failed("read", name, e);
            } catch (DirectoryIteratorException e) {
                throw FileErrors.failed("read", name, Objects.requireNonNull(e.getCause()));
            }
            found.sort(Comparator.comparing(Entry::fileName));
            children = found;
        }
        return children;
    }

    @Override
    public long size() {
        return attributes == null ? 0 : attributes.size();
    }

    @Override
    public Path path() {
        if (attributes != null && attributes.isOther()) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error("\"" + name + "\" is not a regular file")
                    .withHint("A pipe is read only if it is named by itself.");
        }
        return path;
    }

    @Override
    public Object identity() {
        Object key = attributes == null ? null : attributes.fileKey();
        return key != null ? key : path.toAbsolutePath().normalize();
    }

    private static @Nullable BasicFileAttributes attributesOf(Path path) {
        try {
            return Files.readAttributes(path, BasicFileAttributes.class);
        } catch (IOException toldWhenRead) {
            return null;
        }
    }
}
