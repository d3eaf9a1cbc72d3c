package dev.holdfast.exec.load.infer;

import dev.holdfast.core.file.FileErrors;
import dev.holdfast.exec.load.delivery.TemporaryStorage;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps chunks of hashes on the heap up to a budget, and the rest in a temporary file. */
final class ChunkStore implements AutoCloseable {
    static final int CHUNK = 256;
    private static final int CHUNK_BYTES = CHUNK * Long.BYTES;

    /** Chunks are held, and written, this many at a time. */
    private static final int BLOCK_CHUNKS = 64;

    private final TemporaryStorage storage;
    private final long heldBlocks;
    private final List<long[]> held = new ArrayList<>();
    private final ByteBuffer bytes =
            ByteBuffer.allocate(BLOCK_CHUNKS * CHUNK_BYTES).order(ByteOrder.nativeOrder());
    private long[] open = new long[BLOCK_CHUNKS * CHUNK];
    private int chunks;
    private @Nullable RandomAccessFile file;

    ChunkStore(TemporaryStorage storage, long budget) {
        this.storage = storage;
        this.heldBlocks = budget / bytes.capacity();
    }

    /** Copies a chunk, and returns its number. */
    int put(long[] from, int offset) {
        System.arraycopy(from, offset, open, chunks % BLOCK_CHUNKS * CHUNK, CHUNK);
        chunks = Math.incrementExact(chunks);
        if (chunks % BLOCK_CHUNKS == 0 && held.size() < heldBlocks) {
            held.add(open);
            open = new long[open.length];
        } else if (chunks % BLOCK_CHUNKS == 0) {
            bytes.asLongBuffer().put(open);
            try {
                at(chunks - BLOCK_CHUNKS).write(bytes.array());
            } catch (IOException e) {
                throw FileErrors.failed("write", "a temporary file", e);
            }
        }
        return chunks - 1;
    }

    void get(int chunk, long[] into) {
        int block = chunk / BLOCK_CHUNKS;
        if (block < held.size() || block == chunks / BLOCK_CHUNKS) {
            System.arraycopy(
                    block < held.size() ? held.get(block) : open,
                    chunk % BLOCK_CHUNKS * CHUNK,
                    into,
                    0,
                    CHUNK);
            return;
        }
        try {
            at(chunk).readFully(bytes.array(), 0, CHUNK_BYTES);
        } catch (IOException e) {
            throw FileErrors.failed("read", "a temporary file", e);
        }
        bytes.asLongBuffer().get(into, 0, CHUNK);
    }

    private RandomAccessFile at(int chunk) throws IOException {
        if (file == null) {
            file = new RandomAccessFile(storage.newFile().toFile(), "rw");
        }
        file.seek((chunk - (long) held.size() * BLOCK_CHUNKS) * CHUNK_BYTES);
        return file;
    }

    @Override
    public void close() throws IOException {
        if (file != null) {
            file.close();
        }
    }
}
