package dev.holdfast.exec.io;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Arena;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Where a load's bytes come from. A reader sees them unpacked, as a stream or by position. */
public interface ByteSource {
    /** What messages call it. */
    String name();

    /** The bytes from the start, which the caller closes. */
    InputStream open();

    /** At most {@code length} of the first bytes, which the caller must not change. */
    default byte[] start(int length) throws IOException {
        try (InputStream in = open()) {
            return in.readNBytes(length);
        }
    }

    /** The same bytes, for the one pass whose progress the user sees. */
    default ByteSource metered() {
        return this;
    }

    /** Shows progress for a reader that takes its bytes by position, where nothing meters them. */
    default void countRead(int bytes) {}

    /**
     * Whether a quick look at every byte shows them all to be ASCII. False where there is no quick
     * way.
     */
    default boolean provesAscii() throws IOException {
        return false;
    }

    /** Whether it is known to have no backslash. */
    default boolean provesNoBackslash() {
        return false;
    }

    /**
     * What {@code reading} finds by going through the whole file. Where parts of a file are read
     * apart, their source keeps each answer under its name, so that it is found once for them all.
     */
    default <T extends Serializable> T survey(String name, Supplier<T> reading) {
        return reading.get();
    }

    /** Opens it to read its rows, for as long as the arena lasts. */
    default InputStream open(Arena arena) {
        InputStream in = metered().open();
        closeWith(arena, in);
        return in;
    }

    /** Closes something that is only read from when the arena is closed. */
    static void closeWith(Arena arena, Closeable input) {
        arena.onClose(
                () -> {
                    try {
                        input.close();
                    } catch (IOException e) {
                        // Nothing is lost: all that was wanted of it has been read.
                    }
                });
    }

    /**
     * The bytes for reading at any position. What cannot seek is first copied to a temporary file,
     * which goes when the caller closes the channel.
     */
    default FileChannel openSeekable() throws IOException {
        try (InputStream in = open()) {
            FileChannel copy =
                    FileChannel.open(
                            Files.createTempFile("holdfast", null),
                            StandardOpenOption.READ,
                            StandardOpenOption.WRITE,
                            StandardOpenOption.DELETE_ON_CLOSE);
            try {
                in.transferTo(Channels.newOutputStream(copy));
                return copy.position(0);
            } catch (IOException | RuntimeException e) {
                copy.close();
                throw e;
            }
        }
    }

    /** A file or a named pipe, unpacked if it is compressed. */
    static ByteSource file(Path path, String name) {
        return new FileSource(path, name, count -> {}, count -> {});
    }

    /**
     * The caller's stream, which stays open. It can be read once, so a statement that starts over
     * fails rather than lose rows.
     */
    static ByteSource once(InputStream in, String name) {
        AtomicBoolean taken = new AtomicBoolean();
        return new ByteSource() {
            @Override
            public String name() {
                return name;
            }

            @Override
            public InputStream open() {
                if (taken.getAndSet(true)) {
                    throw SqlState.SERIALIZATION_FAILURE.error(
                            "a concurrent change interrupted the load, and "
                                    + name
                                    + " cannot be read again");
                }
                return new FilterInputStream(in) {
                    @Override
                    public void close() {}
                };
            }
        };
    }
}
