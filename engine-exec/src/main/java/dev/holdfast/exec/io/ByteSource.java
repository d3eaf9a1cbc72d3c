package dev.holdfast.exec.io;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.vector.Arena;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.zip.GZIPInputStream;

/** Where a load's bytes come from. */
public interface ByteSource {
    /** What messages call it. */
    String name();

    /** The bytes from the start, which the caller closes. */
    InputStream open();

    /** Opens it for as long as the arena lasts. */
    default InputStream open(Arena arena) {
        InputStream in = open();
        arena.onClose(
                () -> {
                    try {
                        in.close();
                    } catch (IOException e) {
                        // Nothing is lost: all that was wanted of the stream has been read.
                    }
                });
        return in;
    }

    /**
     * A file, unpacked if it is gzipped. {@code progress} hears how many of its own bytes each read
     * takes.
     */
    static ByteSource file(Path path, String name, IntConsumer progress) {
        return new ByteSource() {
            @Override
            public String name() {
                return name;
            }

            @Override
            public InputStream open() {
                if (Files.isDirectory(path)) {
                    throw SqlState.WRONG_OBJECT_TYPE.error("\"" + name + "\" is a directory");
                }
                try {
                    return unpacked(new MeteredStream(Files.newInputStream(path), progress));
                } catch (IOException e) {
                    throw FileErrors.failed("read", name, e);
                }
            }
        };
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

    private static InputStream unpacked(InputStream raw) throws IOException {
        try {
            PushbackInputStream in = new PushbackInputStream(raw, Short.BYTES);
            byte[] magic = in.readNBytes(Short.BYTES);
            in.unread(magic);
            return Arrays.equals(magic, new byte[] {0x1F, (byte) 0x8B})
                    ? new GZIPInputStream(in, 1 << 16)
                    : in;
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }
}
