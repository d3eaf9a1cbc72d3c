package dev.holdfast.exec.load.delivery;

import java.io.IOException;
import java.nio.file.Path;

/** Temporary files, which last until the load is done. */
public interface TemporaryStorage {
    /** The name that stands for standard input. */
    String STANDARD_INPUT = "-";

    /** The file that the user named, or a copy if it is a pipe. */
    Path rereadable(String name);

    /** A new, empty file. */
    Path newFile() throws IOException;
}
