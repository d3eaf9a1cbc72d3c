package dev.holdfast.exec.load.files;

import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.load.delivery.TableFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A small file, read once and held, since working out its form takes several passes. */
final class HeldSource implements ByteSource {
    private final ByteSource file;
    private final byte[] bytes;

    private HeldSource(ByteSource file, byte[] bytes) {
        this.file = file;
        this.bytes = bytes;
    }

    /** Null if the file is not small, once unpacked. */
    static @Nullable ByteSource ifSmall(TableFile file, ReadOptions options) {
        ByteSource source = options.source(file);
        if (file.size() >= InputFile.SAMPLE_BYTES) {
            return null;
        }
        try (InputStream in = source.open()) {
            byte[] bytes = in.readNBytes(InputFile.SAMPLE_BYTES);
            if (bytes.length == InputFile.SAMPLE_BYTES) {
                return null;
            }
            options.loaded().accept((int) file.size());
            return new HeldSource(source, bytes);
        } catch (IOException e) {
            throw FileErrors.failed("read", file.name(), e);
        }
    }

    @Override
    public String name() {
        return file.name();
    }

    @Override
    public InputStream open() {
        return new ByteArrayInputStream(bytes) {
            /** Without the buffers of the general method, which would be larger than the file. */
            @Override
            public synchronized byte[] readNBytes(int length) {
                int from = pos;
                pos += Math.min(length, count - from);
                return Arrays.copyOfRange(buf, from, pos);
            }
        };
    }

    @Override
    public FileChannel openSeekable() throws IOException {
        return file.openSeekable();
    }
}
