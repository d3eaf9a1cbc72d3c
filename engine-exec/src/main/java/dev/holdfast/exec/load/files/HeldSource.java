package dev.holdfast.exec.load.files;

import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.InputFile;
import dev.holdfast.exec.load.delivery.TableFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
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
            byte[] bytes = readSample(in, (int) file.size());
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
        return new ByteArrayInputStream(bytes);
    }

    @Override
    public byte[] start(int length) {
        return length < bytes.length ? Arrays.copyOf(bytes, length) : bytes;
    }

    @Override
    public FileChannel openSeekable() throws IOException {
        return file.openSeekable();
    }

    /** A file has the size that was listed, unless it is packed or has changed since. */
    private static byte[] readSample(InputStream in, int listed) throws IOException {
        byte[] bytes = new byte[listed];
        int count = in.readNBytes(bytes, 0, listed);
        int next = count < listed ? -1 : in.read();
        if (next < 0) {
            return count < listed ? Arrays.copyOf(bytes, count) : bytes;
        }
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        all.write(bytes);
        all.write(next);
        all.write(in.readNBytes(InputFile.SAMPLE_BYTES - all.size()));
        return all.toByteArray();
    }
}
