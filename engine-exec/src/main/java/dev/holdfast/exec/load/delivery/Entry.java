package dev.holdfast.exec.load.delivery;

import java.nio.file.Path;
import java.util.List;

/** A file or a folder, on the disk or in an archive. */
interface Entry {
    /** Its path as the user would write it. */
    String name();

    /** The last part of that path. */
    String fileName();

    boolean isFolder();

    /** What a folder holds, by name. */
    List<Entry> children();

    /** The bytes of a file. */
    long size();

    /** A file with its content, which can be read more than once. */
    Path path();

    /** Equal for two entries that are the same file or folder, by whatever path. */
    Object identity();
}
