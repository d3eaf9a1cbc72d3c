package dev.holdfast.exec.io.parquet.page;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.codec.BlockCodec;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.apache.parquet.format.CompressionCodec;

/**
 * What the columns that one thread reads have in common: scratch arrays, codecs and a memory limit.
 */
public final class Workspace {
    /** The most entries that one read of a column may ask for. */
    public static final int MAX_ENTRIES = Math.max(Batch.DEFAULT_ROWS, 1024);

    /** The heap that the pages of one file may take at a time, on all threads. */
    public static final long MAX_PAGE_BYTES =
            Math.min(Integer.MAX_VALUE / 2, Runtime.getRuntime().maxMemory() / 2);

    final int[] numbers = new int[MAX_ENTRIES];
    final int[] starts = new int[MAX_ENTRIES];
    final int[] lengths = new int[MAX_ENTRIES];
    final long[] longs = new long[MAX_ENTRIES];

    private final List<Buffer> buffers = new ArrayList<>();

    /** A page as the file has it. */
    final Buffer compressed = newBuffer();

    private final Map<CompressionCodec, BlockCodec> codecs = new EnumMap<>(CompressionCodec.class);
    private final long limit;
    private long used;

    /** Bytes that are used again for one page after another. */
    final class Buffer {
        private byte[] data = {};

        /** Room for {@code length} bytes and the slack. What it held is lost. */
        byte[] reserve(int length) {
            long needed = (long) length + PageBytes.SLACK;
            if (needed > data.length) {
                release();
                // Pages differ a little in size, and each should not need a new array.
                long size = needed + Math.min(needed / 8, 1 << 18);
                charge(size);
                data = new byte[(int) size];
            }
            return data;
        }

        private void release() {
            used -= data.length;
            data = new byte[0];
        }
    }

    /** {@code limit} is this thread's part of {@link #MAX_PAGE_BYTES}. */
    public Workspace(long limit) {
        this.limit = limit;
    }

    /** Between row groups, lets go of the room that unusually large pages have taken. */
    public void trim() {
        if (used > limit / 2) {
            buffers.forEach(Buffer::release);
        }
    }

    Buffer newBuffer() {
        Buffer buffer = new Buffer();
        buffers.add(buffer);
        return buffer;
    }

    /** Counts memory that is about to be taken, or with a negative size, was given up. */
    void charge(long bytes) {
        if (used + bytes > limit) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED
                    .error("its pages need more than " + (limit >> 20) + " MB of memory at a time")
                    .withDetail("Pages may take half of the JVM's heap, up to 1 GB.")
                    .withHint(
                            "Write the file with smaller pages or row groups, or give the JVM a larger heap.");
        }
        used += bytes;
    }

    BlockCodec codec(CompressionCodec kind) {
        return codecs.computeIfAbsent(kind, Workspace::newCodec);
    }

    private static BlockCodec newCodec(CompressionCodec kind) {
        return switch (kind) {
            case SNAPPY -> BlockCodec.snappy();
            case GZIP -> BlockCodec.gzip();
            case ZSTD -> BlockCodec.zstd();
            case LZ4, LZ4_RAW -> BlockCodec.lz4Raw();
            default ->
                    throw SqlState.FEATURE_NOT_SUPPORTED
                            .error("the codec " + kind + " is not supported")
                            .withHint("Write the file with Snappy, zstd, gzip or LZ4.");
        };
    }
}
