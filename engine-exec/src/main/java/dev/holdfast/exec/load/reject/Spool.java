package dev.holdfast.exec.load.reject;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Frames of bytes that are written once and read back in order. Beyond a little memory they go to a
 * temporary file.
 */
final class Spool implements AutoCloseable {
    private static final int HELD_BYTES = 1 << 20;

    private final List<byte[]> held = new ArrayList<>();
    private long heldBytes;
    private @Nullable FileChannel file;
    private long fileFrames;

    void add(byte[] frame) {
        heldBytes += frame.length;
        if (heldBytes <= HELD_BYTES) {
            held.add(frame);
            return;
        }
        try {
            if (file == null) {
                file = temporaryFile();
            }
            OutputStream out = Channels.newOutputStream(file);
            out.write(ByteBuffer.allocate(Integer.BYTES).putInt(frame.length).array());
            out.write(frame);
            fileFrames++;
        } catch (IOException e) {
            throw failed(e);
        }
    }

    /** {@code action} may itself read the spool. */
    void forEach(Consumer<byte[]> action) {
        frames().forEachRemaining(action);
    }

    Iterator<byte[]> frames() {
        return new Iterator<>() {
            private long frame;
            private long position;

            @Override
            public boolean hasNext() {
                return frame < held.size() + fileFrames;
            }

            @Override
            public byte[] next() {
                if (frame++ < held.size()) {
                    return held.get((int) frame - 1);
                }
                int length = ByteBuffer.wrap(read(position, Integer.BYTES)).getInt();
                position += Integer.BYTES + length;
                return read(position - length, length);
            }
        };
    }

    @Override
    public void close() {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            throw failed(e);
        }
    }

    private byte[] read(long position, int length) {
        try {
            byte[] bytes = new byte[length];
            new DataInputStream(
                            Channels.newInputStream(
                                    Objects.requireNonNull(file).position(position)))
                    .readFully(bytes);
            return bytes;
        } catch (IOException e) {
            throw failed(e);
        }
    }

    static FileChannel temporaryFile() throws IOException {
        return FileChannel.open(
                Files.createTempFile("holdfast", ".rejects"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    static SqlException failed(IOException cause) {
        return FileErrors.failed(
                "keep rejected rows in", System.getProperty("java.io.tmpdir"), cause);
    }
}
