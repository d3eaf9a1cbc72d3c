package dev.holdfast.exec.io;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.OpenDataFiles;
import dev.holdfast.exec.io.codec.Compression;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntConsumer;

/**
 * A file or a named pipe, unpacked if it is compressed.
 *
 * @param inspected hears how many stored bytes each read takes, while the form is worked out
 * @param loaded the same, while the rows are read
 */
public record FileSource(Path path, String name, IntConsumer inspected, IntConsumer loaded)
        implements ByteSource {

    @Override
    public InputStream open() {
        OpenDataFiles.requireNotOpen(path);
        try {
            return Compression.unpacked(new MeteredStream(Files.newInputStream(path)));
        } catch (IOException e) {
            if (Files.isDirectory(path)) {
                throw SqlState.WRONG_OBJECT_TYPE
                        .error("\"" + name + "\" is a directory")
                        .withName(name);
            }
            throw FileErrors.failed("read", name, e);
        }
    }

    @Override
    public ByteSource metered() {
        return new FileSource(path, name, loaded, loaded);
    }

    @Override
    public void countRead(int bytes) {
        loaded.accept(bytes);
    }

    @Override
    public FileChannel openSeekable() throws IOException {
        return isPlainFile() ? FileChannel.open(path) : ByteSource.super.openSeekable();
    }

    @Override
    public boolean provesAscii() throws IOException {
        if (!isPlainFile()) {
            return false;
        }
        try (FileChannel channel = FileChannel.open(path)) {
            return AsciiScan.covers(channel, inspected);
        }
    }

    private boolean isPlainFile() throws IOException {
        OpenDataFiles.requireNotOpen(path);
        if (!Files.isRegularFile(path)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(path)) {
            return Compression.of(in.readNBytes(Compression.SIGNATURE_BYTES)) == null;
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
    }
}
