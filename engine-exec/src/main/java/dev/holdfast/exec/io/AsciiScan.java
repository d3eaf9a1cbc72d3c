package dev.holdfast.exec.io;

import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.parallel.Tasks;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntConsumer;

/**
 * Looks through a file on all cores for a byte that is not ASCII. Only the whole of a file can show
 * its encoding, and no row can be read until that is known.
 */
final class AsciiScan {
    private static final int CHUNK_BYTES = 128 << 10;

    /** A smaller file is not worth the threads and their buffers. */
    private static final long LEAST_BYTES = 4 << 20;

    private AsciiScan() {}

    /** Whether it shows that there is none. {@code progress} hears of each read, on any thread. */
    static boolean covers(FileChannel file, IntConsumer progress) throws IOException {
        long size = file.size();
        if (size < LEAST_BYTES) {
            return false;
        }
        AtomicLong next = new AtomicLong();
        AtomicBoolean ascii = new AtomicBoolean(true);
        Tasks.runAll(
                Tasks.threads(),
                worker -> {
                    ByteBuffer chunk = ByteBuffer.allocateDirect(CHUNK_BYTES);
                    for (long at = next.getAndAdd(CHUNK_BYTES);
                            at < size && ascii.get();
                            at = next.getAndAdd(CHUNK_BYTES)) {
                        if (!read(file, at, (int) Math.min(CHUNK_BYTES, size - at), chunk)
                                || !isAscii(Memory.addressOf(chunk))) {
                            ascii.set(false);
                        }
                        progress.accept(chunk.position());
                    }
                });
        return ascii.get();
    }

    /** What goes wrong here is left to the ordinary reading to meet and report. */
    private static boolean read(FileChannel file, long at, int length, ByteBuffer chunk) {
        try {
            return file.read(chunk.clear(), at) == length;
        } catch (IOException e) {
            return false;
        }
    }

    /** Beyond a short last chunk lie zeros, or bytes that have passed already. */
    private static boolean isAscii(long address) {
        long seen = 0;
        for (int word = 0; word < CHUNK_BYTES / Long.BYTES; word++) {
            seen |= Bits.word(address, word);
        }
        return (seen & Words.HIGH_BITS) == 0;
    }
}
