package dev.holdfast.core.wal;

import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.FileHeader;
import dev.holdfast.core.file.StoreFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * One generation of the log. A frame is a checksum, a payload length, the offset up to which the
 * file was durable when the frame was written, and the payload. That offset tells damage from a
 * torn tail: no crash can harm what a later frame knew to be durable.
 */
final class LogFile {
    private static final String PREFIX = "log-";
    private static final int FRAME_HEADER = 16;
    private static final int IO_BYTES = 1 << 20;

    final long generation;
    final StoreFile file;

    /** The database's seed, so that no bytes from elsewhere can pass for a frame. */
    private final long salt;

    LogFile(Directory directory, long generation, long salt) throws IOException {
        this.generation = generation;
        this.salt = salt;
        this.file = directory.open(name(generation));
    }

    static String name(long generation) {
        return PREFIX + generation;
    }

    /** The generation of a log file's name, or -1. */
    static long generationOf(String name) {
        return name.matches(PREFIX + "[1-9][0-9]{0,17}")
                ? Long.parseLong(name.substring(PREFIX.length()))
                : -1;
    }

    void start() throws IOException {
        file.truncate(0);
        file.write(0, FileHeader.LOG.encode());
        file.sync();
    }

    /** Returns the offset after the frame. */
    long write(long offset, long durable, byte[] payload) throws IOException {
        ByteBuffer frame =
                ByteBuffer.allocate(FRAME_HEADER + payload.length).order(ByteOrder.LITTLE_ENDIAN);
        frame.putInt(checksum(offset, durable, payload))
                .putInt(payload.length)
                .putLong(durable)
                .put(payload);
        // In pieces, because the JDK keeps a direct buffer as large as the largest transfer.
        for (int done = 0; done < frame.capacity(); done += IO_BYTES) {
            file.write(
                    offset + done, frame.slice(done, Math.min(IO_BYTES, frame.capacity() - done)));
        }
        return offset + frame.capacity();
    }

    /** Gives each whole frame to {@code replay}, and returns the offset after the last. */
    long read(Consumer<byte[]> replay) throws IOException {
        long size = file.size();
        if (!FileHeader.LOG.starts(file)) {
            throw FileErrors.damaged("log header", file, 0);
        }
        long offset = FileHeader.BYTES;
        for (byte[] payload = frameAt(offset, size);
                payload != null;
                payload = frameAt(offset, size)) {
            replay.accept(payload);
            offset += FRAME_HEADER + payload.length;
        }
        if (isVouchedFor(offset, size)) {
            throw FileErrors.damaged("log frame", file, offset);
        }
        return offset;
    }

    private byte @Nullable [] frameAt(long offset, long size) throws IOException {
        ByteBuffer header =
                ByteBuffer.wrap(bytesAt(offset, FRAME_HEADER)).order(ByteOrder.LITTLE_ENDIAN);
        int checksum = header.getInt();
        int length = header.getInt();
        if (length <= 0 || length > size - offset - FRAME_HEADER) {
            return null;
        }
        byte[] payload = bytesAt(offset + FRAME_HEADER, length);
        return checksum == checksum(offset, header.getLong(), payload) ? payload : null;
    }

    /** Whether some whole frame after {@code bad} says that the file was durable beyond it. */
    private boolean isVouchedFor(long bad, long size) throws IOException {
        for (long start = bad + 1; start + FRAME_HEADER < size; start += IO_BYTES) {
            ByteBuffer window =
                    ByteBuffer.wrap(bytesAt(start, IO_BYTES + FRAME_HEADER))
                            .order(ByteOrder.LITTLE_ENDIAN);
            for (int i = 0; i < IO_BYTES && start + i < size; i++) {
                long durable = window.getLong(i + 2 * Integer.BYTES);
                if (durable > bad && durable <= start + i && frameAt(start + i, size) != null) {
                    return true;
                }
            }
        }
        return false;
    }

    private byte[] bytesAt(long offset, int length) throws IOException {
        byte[] bytes = new byte[length];
        for (int done = 0; done < length; done += IO_BYTES) {
            file.read(
                    offset + done, ByteBuffer.wrap(bytes, done, Math.min(IO_BYTES, length - done)));
        }
        return bytes;
    }

    private int checksum(long offset, long durable, byte[] payload) {
        CRC32C crc = new CRC32C();
        crc.update(
                ByteBuffer.allocate(4 * Long.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putLong(salt)
                        .putLong(generation)
                        .putLong(offset)
                        .putLong(durable)
                        .flip());
        crc.update(payload);
        return (int) crc.getValue();
    }
}
