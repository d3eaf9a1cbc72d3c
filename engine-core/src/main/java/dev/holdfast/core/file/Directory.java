package dev.holdfast.core.file;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The directory of one database. A created or deleted name is durable after {@link #sync}. */
public interface Directory {
    /** Where it is, for messages. */
    String location();

    /** The names in it. That of a directory ends with a slash. */
    List<String> list() throws IOException;

    /** Opens a file for reading and writing, and creates it if it is absent. */
    StoreFile open(String name) throws IOException;

    /**
     * As {@link #open}, and claims the file until it is closed. Returns null if another process has
     * it.
     *
     * @throws java.nio.channels.OverlappingFileLockException if this process has it, under any name
     */
    @Nullable StoreFile openLocked(String name) throws IOException;

    void delete(String name) throws IOException;

    void sync() throws IOException;
}
