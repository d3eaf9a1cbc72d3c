package dev.holdfast.exec.io.codec;

import io.airlift.compress.Compressor;
import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Compressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyCompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.airlift.compress.zstd.ZstdCompressor;
import io.airlift.compress.zstd.ZstdDecompressor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Compresses and decompresses blocks that fit in memory, such as a Parquet page or an Arrow buffer.
 * An instance keeps working space, so it serves one thread at a time.
 */
public abstract class BlockCodec {
    private final String name;
    private final int maxRatio;

    /**
     * @param maxRatio the most bytes that one byte of this format can stand for
     */
    BlockCodec(String name, int maxRatio) {
        this.name = name;
        this.maxRatio = maxRatio;
    }

    /** Snappy without framing. */
    public static BlockCodec snappy() {
        return new Library("Snappy", 22, SnappyCompressor::new, new SnappyDecompressor());
    }

    /** One zstd frame or several. */
    public static BlockCodec zstd() {
        return new Zstd();
    }

    /** One gzip member or several. */
    public static BlockCodec gzip() {
        return new Gzip();
    }

    /** One LZ4 block without framing. */
    public static BlockCodec lz4Raw() {
        return new Library("LZ4", 255, Lz4Compressor::new, new Lz4Decompressor());
    }

    /** One LZ4 frame or several. */
    public static BlockCodec lz4Frame() {
        return new Lz4Frames();
    }

    public abstract byte[] compress(byte[] data, int offset, int length);

    /**
     * Refuses a stated size that {@code length} compressed bytes cannot have. Call it before making
     * room for that size.
     */
    public final void requirePossible(long length, long statedSize) throws IOException {
        if (statedSize < 0 || statedSize / maxRatio > length) {
            throw new IOException(
                    length + " bytes of " + name + " data claim to hold " + statedSize + " bytes");
        }
    }

    /** Decompresses to a new array. A stated size above {@code limit} is refused. */
    public final byte[] decompress(byte[] data, int offset, int length, long statedSize, int limit)
            throws IOException {
        requirePossible(length, statedSize);
        if (statedSize > limit) {
            throw new IOException(
                    "a block of "
                            + name
                            + " data claims to hold "
                            + statedSize
                            + " bytes, and the limit is "
                            + limit);
        }
        byte[] result = new byte[(int) statedSize];
        decompress(data, offset, length, result, 0, result.length);
        return result;
    }

    /** Fills exactly {@code statedSize} bytes of {@code into}, or fails. */
    public final void decompress(
            byte[] data, int offset, int length, byte[] into, int at, int statedSize)
            throws IOException {
        Objects.checkFromIndexSize(offset, length, data.length);
        Objects.checkFromIndexSize(at, statedSize, into.length);
        int size;
        try {
            size = length == 0 ? 0 : unpack(data, offset, length, into, at, statedSize);
        } catch (RuntimeException e) {
            // The decoders meet damaged data with whatever exception comes of it.
            throw new IOException("a block of " + name + " data is not valid", e);
        }
        if (size != statedSize) {
            throw new IOException(
                    "a block of "
                            + name
                            + " data does not hold the "
                            + statedSize
                            + " bytes that it claims");
        }
    }

    /** Writes at most {@code room} bytes. Returns their number, or more if they did not suffice. */
    abstract int unpack(byte[] data, int offset, int length, byte[] into, int at, int room)
            throws IOException;

    private static class Library extends BlockCodec {
        private final Supplier<Compressor> newCompressor;
        private final Decompressor decompressor;
        private @Nullable Compressor compressor;

        Library(
                String name,
                int maxRatio,
                Supplier<Compressor> newCompressor,
                Decompressor decompressor) {
            super(name, maxRatio);
            this.newCompressor = newCompressor;
            this.decompressor = decompressor;
        }

        @Override
        public byte[] compress(byte[] data, int offset, int length) {
            if (compressor == null) {
                compressor = newCompressor.get();
            }
            byte[] packed = new byte[compressor.maxCompressedLength(length)];
            return Arrays.copyOf(
                    packed, compressor.compress(data, offset, length, packed, 0, packed.length));
        }

        @Override
        int unpack(byte[] data, int offset, int length, byte[] into, int at, int room) {
            // Given no room, the library returns without looking at the data.
            return room == 0
                    ? decompressor.decompress(data, offset, length, new byte[16], 0, 16)
                    : decompressor.decompress(data, offset, length, into, at, room);
        }
    }

    /**
     * The library refuses a frame that states a window of more than 8 MB, as the highest levels do.
     * A block is unpacked whole, so it needs no window, and the frame is made to state less.
     */
    private static final class Zstd extends Library {
        private static final int MAGIC_START = 0x28;
        private static final int FLAGS_AT = 4;
        private static final int WINDOW_AT = 5;
        private static final int SINGLE_SEGMENT = 0x20;
        private static final byte WINDOW_OF_8_MB = 13 << 3;

        Zstd() {
            super("zstd", 1 << 15, ZstdCompressor::new, new ZstdDecompressor());
        }

        @Override
        int unpack(byte[] data, int offset, int length, byte[] into, int at, int room) {
            boolean statesWindow =
                    length > WINDOW_AT
                            && data[offset] == MAGIC_START
                            && (data[offset + FLAGS_AT] & SINGLE_SEGMENT) == 0;
            if (!statesWindow || (data[offset + WINDOW_AT] & 0xFF) <= WINDOW_OF_8_MB) {
                return super.unpack(data, offset, length, into, at, room);
            }
            byte[] frame = Arrays.copyOfRange(data, offset, offset + length);
            frame[WINDOW_AT] = WINDOW_OF_8_MB;
            return super.unpack(frame, 0, length, into, at, room);
        }
    }

    private static final class Gzip extends BlockCodec {
        Gzip() {
            super("gzip", 1032);
        }

        @Override
        public byte[] compress(byte[] data, int offset, int length) {
            ByteArrayOutputStream packed = new ByteArrayOutputStream();
            try (GZIPOutputStream out = new GZIPOutputStream(packed, 1 << 13)) {
                out.write(data, offset, length);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            return packed.toByteArray();
        }

        @Override
        int unpack(byte[] data, int offset, int length, byte[] into, int at, int room)
                throws IOException {
            try (InputStream in = new GzipStream(new ByteArrayInputStream(data, offset, length))) {
                int size = in.readNBytes(into, at, room);
                return in.read() < 0 ? size : size + 1;
            }
        }
    }
}
