package dev.holdfast.exec.load.partition;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.core.memory.Memory;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;

/** A temporary file of blocks. It is never synced, and goes when it is closed. */
final class SpillFile {
    private static final int BUFFER_BYTES = 256 << 10;

    private final FileChannel channel;
    private final ByteBuffer unwritten = ByteBuffer.allocateDirect(BUFFER_BYTES);
    private volatile long written;

    SpillFile() {
        try {
            this.channel =
                    FileChannel.open(
                            Files.createTempFile("holdfast", ".keys"),
                            StandardOpenOption.READ,
                            StandardOpenOption.WRITE,
                            StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw failed(e);
        }
    }

    /** Returns the place of the bytes. */
    synchronized long append(long address, int length) {
        if (length > unwritten.remaining()) {
            flush();
        }
        int at = unwritten.position();
        Memory.copy(address, Memory.addressOf(unwritten) + at, length);
        unwritten.position(at + length);
        return written + at;
    }

    /** Fills an empty buffer. Several threads may read at once. */
    void read(long place, ByteBuffer into) {
        if (place >= written) {
            flush();
        }
        try {
            while (into.hasRemaining()) {
                if (channel.read(into, place + into.position()) < 0) {
                    throw new EOFException("the file was cut short");
                }
            }
        } catch (IOException e) {
            throw failed(e);
        }
    }

    void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw failed(e);
        }
    }

    private synchronized void flush() {
        ByteBuffer bytes = unwritten.duplicate().flip();
        try {
            while (bytes.hasRemaining()) {
                channel.write(bytes, written + bytes.position());
            }
        } catch (IOException e) {
            throw failed(e);
        }
        written += bytes.limit();
        unwritten.clear();
    }

    private static SqlException failed(IOException cause) {
        return FileErrors.failed("keep keys in", System.getProperty("java.io.tmpdir"), cause);
    }
}
