package dev.holdfast.core.wal;

import dev.holdfast.core.file.Directory;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.file.FileHeader;
import dev.holdfast.core.file.FormatVersion;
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
public final class LogFile {
    private static final String PREFIX = "log-";
    private static final int FRAME_HEADER = 16;
    private static final int DURABLE_FIELD = 8;
    private static final int IO_BYTES = 1 << 20;
    private static final int DISK_BLOCK = 4096;

    public final long generation;
    final StoreFile file;

    /** The database's seed, so that no bytes from elsewhere can pass for a frame. */
    private final long salt;

    /** The end of the whole frames, and how far the last of them knew the file to be durable. */
    record Tail(long durable, long end) {}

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

    static void start(StoreFile file) throws IOException {
        file.truncate(0);
        file.write(0, FileHeader.LOG.encode(FormatVersion.FIRST));
    }

    static long frameBytes(byte[] payload) {
        return (long) FRAME_HEADER + payload.length;
    }

    /** Returns the offset after the frame. */
    long write(long offset, long durable, byte[] payload) throws IOException {
        int first = Math.min(payload.length, IO_BYTES);
        ByteBuffer head = ByteBuffer.allocate(FRAME_HEADER + first).order(ByteOrder.LITTLE_ENDIAN);
        CRC32C crc = startChecksum(offset, durable);
        crc.update(payload);
        head.putInt((int) crc.getValue())
                .putInt(payload.length)
                .putLong(durable)
                .put(payload, 0, first);
        file.write(offset, head.flip());
        // In pieces, because the JDK keeps a direct buffer as large as the largest transfer.
        for (int done = first; done < payload.length; done += IO_BYTES) {
            file.write(
                    offset + FRAME_HEADER + done,
                    ByteBuffer.wrap(payload, done, Math.min(IO_BYTES, payload.length - done)));
        }
        return offset + frameBytes(payload);
    }

    /**
     * Where the zeros end that {@link #writeZeros} puts after {@code offset}. They double a small
     * file.
     */
    static long zerosEnd(long offset) {
        return (offset + Math.min(offset, IO_BYTES - DISK_BLOCK) + DISK_BLOCK) & -DISK_BLOCK;
    }

    /** To a reader they are a torn tail. */
    void writeZeros(long offset) throws IOException {
        file.write(offset, ByteBuffer.allocate((int) (zerosEnd(offset) - offset)));
    }

    /** Gives each whole frame to {@code replay}. */
    Tail read(Consumer<byte[]> replay) throws IOException {
        long size = file.size();
        if (!FileHeader.LOG.starts(file)) {
            throw FileErrors.damaged("log header", file, 0);
        }
        long offset = FileHeader.BYTES;
        long last = 0;
        for (byte[] payload = frameAt(offset, size);
                payload != null;
                payload = frameAt(offset, size)) {
            replay.accept(payload);
            last = offset;
            offset += frameBytes(payload);
        }
        if (isKnownDurable(offset, size)) {
            throw FileErrors.damaged("log frame", file, offset);
        }
        return new Tail(
                last == 0 ? offset : bufferAt(last + DURABLE_FIELD, Long.BYTES).getLong(), offset);
    }

    /**
     * Makes the whole frames durable and cuts off the rest. Those that no later frame shows to be
     * durable are written again, because after a failed fsync the system may show bytes that it
     * will never store.
     */
    void repairTail(Tail tail) throws IOException {
        if (file.size() > FileHeader.BYTES) {
            for (long at = tail.durable; at < tail.end; at += IO_BYTES) {
                file.write(at, bufferAt(at, (int) Math.min(IO_BYTES, tail.end - at)));
            }
            file.truncate(tail.end);
            file.sync();
        }
    }

    private byte @Nullable [] frameAt(long offset, long size) throws IOException {
        ByteBuffer header = bufferAt(offset, FRAME_HEADER);
        int checksum = header.getInt();
        int length = header.getInt();
        if (length < 0 || length > size - offset - FRAME_HEADER) {
            return null;
        }
        // In pieces, because a damaged length may be more than the heap can hold.
        CRC32C crc = startChecksum(offset, header.getLong());
        byte[] piece = {};
        for (long done = 0; done < length; done += IO_BYTES) {
            int bytes = (int) Math.min(IO_BYTES, length - done);
            piece = bufferAt(offset + FRAME_HEADER + done, bytes).array();
            crc.update(piece);
        }
        if (checksum != (int) crc.getValue()) {
            return null;
        }
        return piece.length == length ? piece : bufferAt(offset + FRAME_HEADER, length).array();
    }

    /** Whether some whole frame after {@code bad} says that the file was durable beyond it. */
    private boolean isKnownDurable(long bad, long size) throws IOException {
        for (long start = bad + 1; start + FRAME_HEADER <= size; start += IO_BYTES) {
            ByteBuffer window =
                    bufferAt(start, (int) Math.min(IO_BYTES, size - start) + FRAME_HEADER);
            for (int i = 0; i < IO_BYTES && start + i < size; i++) {
                long durable = window.getLong(i + DURABLE_FIELD);
                if (durable > bad && durable <= start + i && frameAt(start + i, size) != null) {
                    return true;
                }
            }
        }
        return false;
    }

    private ByteBuffer bufferAt(long offset, int length) throws IOException {
        byte[] bytes = new byte[length];
        for (int done = 0; done < length; done += IO_BYTES) {
            file.read(
                    offset + done, ByteBuffer.wrap(bytes, done, Math.min(IO_BYTES, length - done)));
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private CRC32C startChecksum(long offset, long durable) {
        CRC32C crc = new CRC32C();
        crc.update(
                ByteBuffer.allocate(4 * Long.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putLong(salt)
                        .putLong(generation)
                        .putLong(offset)
                        .putLong(durable)
                        .flip());
        return crc;
    }
}
