package dev.holdfast.exec.io;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.IntConsumer;
import java.util.zip.GZIPInputStream;

/**
 * A file or a named pipe, unpacked if it is gzipped.
 *
 * @param inspected hears how many stored bytes each read takes, while the form is worked out
 * @param loaded the same, while the rows are read
 */
public record FileSource(Path path, String name, IntConsumer inspected, IntConsumer loaded)
        implements ByteSource {
    private static final byte[] GZIP_MAGIC = {0x1F, (byte) 0x8B};

    @Override
    public InputStream open() {
        if (Files.isDirectory(path)) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error("\"" + name + "\" is a directory")
                    .withName(name);
        }
        try {
            return unpacked(new MeteredStream(Files.newInputStream(path)));
        } catch (IOException e) {
            throw FileErrors.failed("read", name, e);
        }
    }

    @Override
    public ByteSource metered() {
        return new FileSource(path, name, loaded, loaded);
    }

    @Override
    public FileChannel openSeekable() throws IOException {
        if (Files.isRegularFile(path)) {
            try (InputStream in = open()) {
                if (!(in instanceof GZIPInputStream)) {
                    return FileChannel.open(path);
                }
            }
        }
        return ByteSource.super.openSeekable();
    }

    private static InputStream unpacked(InputStream raw) throws IOException {
        try {
            PushbackInputStream in = new PushbackInputStream(raw, GZIP_MAGIC.length);
            byte[] magic = in.readNBytes(GZIP_MAGIC.length);
            in.unread(magic);
            return Arrays.equals(magic, GZIP_MAGIC) ? new GZIPInputStream(in, 1 << 16) : in;
        } catch (IOException e) {
            raw.close();
            throw e;
        }
    }

    /** Tells how many bytes each bulk read takes. */
    private final class MeteredStream extends FilterInputStream {
        MeteredStream(InputStream in) {
            super(in);
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            int count = in.read(into, offset, length);
            inspected.accept(Math.max(0, count));
            return count;
        }

        /** Never 0, so that gzip always looks for a further member, in a pipe too. */
        @Override
        public int available() {
            return 1;
        }
    }
}
