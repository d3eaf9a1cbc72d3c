package dev.holdfast.exec.io.codec;

import io.airlift.compress.zstd.ZstdInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Unpacks zstd frames (RFC 8878) up to the very end of its input. The library decodes the blocks.
 * It knows no skippable frames and trusts a frame's header, so it is given headers of our making.
 */
final class ZstdStream extends UnpackingStream {
    private static final int MAGIC = 0xFD2FB528;
    private static final int SKIPPABLE_MAGIC = 0x184D2A50;
    private static final int SINGLE_SEGMENT = 0x20;
    private static final int RESERVED = 0x08;
    private static final int CHECKSUM = 0x04;
    private static final int REPEATED_BYTE_BLOCK = 1;
    private static final int MAX_BLOCK_BYTES = 128 << 10;
    private static final int MIN_WINDOW_LOG = 10;
    private static final int BLOCK_WINDOW_LOG = 17;
    private static final int MAX_WINDOW_LOG = 23;

    private final InputStream decoder = new ZstdInputStream(new Frames());

    /** The sum of the sizes that the frames state, or negative once one has stated none. */
    private long statedSize;

    /** Whether a frame may refer further back than the decoder remembers. Few really do. */
    private boolean windowTooLarge;

    private ZstdStream(InputStream in) {
        super(new PackedInput(in, "zstd"));
    }

    static InputStream open(InputStream in) {
        return new ZstdStream(in);
    }

    @Override
    int unpack(byte[] into, int offset, int length) throws IOException {
        int count;
        try {
            count = decoder.read(into, offset, length);
        } catch (IOException | RuntimeException e) {
            throw packed.explain(
                    e,
                    windowTooLarge
                            ? "needs a window of more than 8 MB, which is the limit; pack it without --long or --ultra"
                            : "is damaged");
        }
        if (count < 0 && statedSize >= 0 && statedSize != unpacked()) {
            throw packed.damaged("it does not have the size that it states");
        }
        return count;
    }

    /** The frames as the decoder sees them. */
    private final class Frames extends InputStream {
        private final ByteBuffer header =
                ByteBuffer.allocate(6).order(ByteOrder.LITTLE_ENDIAN).flip();
        private boolean inFrame;
        private boolean hasChecksum;

        /** How many bytes after {@link #header} go through as they are. */
        private int verbatim;

        @Override
        public int read() throws IOException {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
        }

        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
            while (!header.hasRemaining() && verbatim == 0) {
                if (inFrame) {
                    startBlock();
                } else if (packed.hasMore()) {
                    startFrame();
                } else {
                    return -1;
                }
            }
            if (header.hasRemaining()) {
                int count = Math.min(length, header.remaining());
                header.get(into, offset, count);
                return count;
            }
            int count = packed.read(into, offset, Math.min(length, verbatim));
            verbatim -= count;
            return count;
        }

        private void startFrame() throws IOException {
            int first = packed.read();
            boolean skippable = (first & 0xF0) == (SKIPPABLE_MAGIC & 0xF0);
            int expected = skippable ? SKIPPABLE_MAGIC : MAGIC;
            if ((!skippable && first != (MAGIC & 0xFF))
                    || packed.littleEndian(3) != expected >>> 8) {
                throw packed.followedByOtherBytes();
            }
            if (skippable) {
                packed.passOver(packed.littleEndian(4));
                return;
            }
            int flags = packed.read();
            if ((flags & RESERVED) != 0) {
                throw packed.damaged("a frame's header is not valid");
            }
            boolean single = (flags & SINGLE_SEGMENT) != 0;
            int window = single ? 0 : packed.read();
            if (packed.littleEndian((1 << (flags & 3)) >> 1) != 0) {
                throw packed.fail(new IOException("the zstd data needs a dictionary"));
            }
            int sizeBytes = flags >> 6 == 0 ? (single ? 1 : 0) : 1 << (flags >> 6);
            long size = packed.littleEndian(sizeBytes) + (sizeBytes == 2 ? 256 : 0);
            statedSize = statedSize < 0 || sizeBytes == 0 ? -1 : statedSize + size;
            int windowLog =
                    single
                            ? Long.SIZE - Long.numberOfLeadingZeros(Math.max(1, size) - 1)
                            : MIN_WINDOW_LOG + (window + 7) / 8;
            windowTooLarge = windowLog > MAX_WINDOW_LOG;
            int kept = Math.max(BLOCK_WINDOW_LOG, Math.min(windowLog, MAX_WINDOW_LOG));
            header.clear().putInt(MAGIC).put((byte) (flags & CHECKSUM));
            header.put((byte) ((kept - MIN_WINDOW_LOG) << 3)).flip();
            hasChecksum = (flags & CHECKSUM) != 0;
            inFrame = true;
        }

        private void startBlock() throws IOException {
            int block = (int) packed.littleEndian(3);
            if (block >> 3 > MAX_BLOCK_BYTES) {
                throw packed.damaged("a block is too long");
            }
            inFrame = (block & 1) == 0;
            verbatim = ((block >> 1) & 3) == REPEATED_BYTE_BLOCK ? 1 : block >> 3;
            verbatim += !inFrame && hasChecksum ? 4 : 0;
            header.clear().putInt(block).flip().limit(3);
        }
    }
}
