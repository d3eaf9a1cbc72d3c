package dev.holdfast.exec.load.reject;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;

/**
 * An array of longs, all 0 at first. A large one is a mapped temporary file, so it takes neither
 * the heap nor the memory budget, however many rows are rejected.
 */
final class ScratchLongs {
    private static final int MOST_ON_HEAP = 1 << 16;
    private static final int CHUNK_BITS = 27;
    private static final long CHUNK = 1L << CHUNK_BITS;

    private final LongBuffer[] chunks;

    ScratchLongs(long size) {
        this.chunks =
                size <= MOST_ON_HEAP
                        ? new LongBuffer[] {LongBuffer.allocate((int) size)}
                        : map(size);
    }

    long get(long index) {
        return chunks[(int) (index >>> CHUNK_BITS)].get((int) (index & (CHUNK - 1)));
    }

    void set(long index, long value) {
        chunks[(int) (index >>> CHUNK_BITS)].put((int) (index & (CHUNK - 1)), value);
    }

    /** The mapping outlives the channel, and the file's room is freed when it is collected. */
    private static LongBuffer[] map(long size) {
        try (FileChannel file = Spool.temporaryFile()) {
            // A full disk is an ordinary error here, but a fault of the process in a sparse
            // mapping.
            ByteBuffer zeros = ByteBuffer.allocate(1 << 16);
            for (long written = 0; written < size * Long.BYTES; ) {
                written += file.write(zeros.clear());
            }
            LongBuffer[] mapped = new LongBuffer[(int) ((size + CHUNK - 1) >>> CHUNK_BITS)];
            for (int i = 0; i < mapped.length; i++) {
                long first = i * CHUNK;
                mapped[i] =
                        file.map(
                                        FileChannel.MapMode.READ_WRITE,
                                        first * Long.BYTES,
                                        Math.min(CHUNK, size - first) * Long.BYTES)
                                .order(ByteOrder.nativeOrder())
                                .asLongBuffer();
            }
            return mapped;
        } catch (IOException e) {
            throw Spool.failed(e);
        }
    }
}
