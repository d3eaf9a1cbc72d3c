package dev.holdfast.exec.load.delivery;

import dev.holdfast.core.file.OpenDataFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A file or a folder, on the disk, in an archive or in a remote store. */
public interface Entry {
    /** Its path as the user would write it. */
    String name();

    /** The last part of that path. */
    String fileName();

    boolean isFolder();

    /** What a folder holds, by name. */
    List<Entry> children();

    /** The bytes of a file. */
    long size();

    /**
     * A file with its content, which can be read more than once. That of a remote one only names
     * it.
     */
    Path path();

    /** A file of this machine with its content. */
    default Path localPath() {
        return path();
    }

    /** The bytes of a file as they are stored. */
    default InputStream open() throws IOException {
        OpenDataFiles.requireNotOpen(path());
        return Files.newInputStream(path());
    }

    /** Equal for two entries that are the same file or folder, by whatever path. */
    Object identity();
}
