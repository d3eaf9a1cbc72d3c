package dev.holdfast.exec.io.codec;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.commons.codec.digest.XXHash32;

/**
 * The LZ4 frame format. Its blocks may refer back to earlier blocks, as Arrow's writers make them,
 * which the library's block decoder does not allow.
 */
final class Lz4Frames extends BlockCodec {
    private static final int MAGIC = 0x184D2204;
    private static final int SKIPPABLE_MAGIC = 0x184D2A50;
    private static final int VERSION = 0x40;
    private static final int INDEPENDENT_BLOCKS = 0x20;
    private static final int BLOCK_CHECKSUMS = 0x10;
    private static final int CONTENT_SIZE = 0x08;
    private static final int CONTENT_CHECKSUM = 0x04;
    private static final int DICTIONARY = 0x01;
    private static final int STORED = 0x80000000;
    private static final int BLOCK_BYTES = 4 << 20;
    private static final byte BLOCK_BYTES_CODE = 0x70;
    private static final int MIN_MATCH = 4;

    Lz4Frames() {
        super("LZ4", 255);
    }

    @Override
    public byte[] compress(byte[] data, int offset, int length) {
        BlockCodec blocks = lz4Raw();
        ByteBuffer out =
                ByteBuffer.allocate(length + 4 * (length / BLOCK_BYTES) + 15)
                        .order(ByteOrder.LITTLE_ENDIAN);
        out.putInt(MAGIC).put((byte) (VERSION | INDEPENDENT_BLOCKS)).put(BLOCK_BYTES_CODE);
        out.put((byte) (hash(out.array(), 4, 2) >> 8));
        for (int done = 0; done < length; done += BLOCK_BYTES) {
            int size = Math.min(BLOCK_BYTES, length - done);
            byte[] block = blocks.compress(data, offset + done, size);
            if (block.length < size) {
                out.putInt(block.length).put(block);
            } else {
                out.putInt(size | STORED).put(data, offset + done, size);
            }
        }
        return Arrays.copyOf(out.array(), out.putInt(0).position());
    }

    @Override
    int unpack(byte[] data, int offset, int length, byte[] into, int at, int room)
            throws IOException {
        ByteBuffer in = ByteBuffer.wrap(data, offset, length).order(ByteOrder.LITTLE_ENDIAN);
        int written = at;
        while (in.hasRemaining()) {
            int magic = in.getInt();
            if ((magic & ~0xF) == SKIPPABLE_MAGIC) {
                skip(in, in.getInt());
            } else {
                require(magic == MAGIC, "does not start as a frame does");
                written = frame(data, in, into, written, at + room);
            }
        }
        return written - at;
    }

    private static int frame(byte[] data, ByteBuffer in, byte[] into, int start, int end)
            throws IOException {

        int descriptor = in.position();
        int flags = in.get();
        in.get();
        require((flags & 0xC0) == VERSION, "has an unknown version");
        require((flags & DICTIONARY) == 0, "needs a dictionary");
        long size = (flags & CONTENT_SIZE) == 0 ? -1 : in.getLong();
        int expected = hash(data, descriptor, in.position() - descriptor) >> 8;
        require(in.get() == (byte) expected, "fails its checksum");
        int at = start;
        for (int header = in.getInt(); header != 0; header = in.getInt()) {
            int from = in.position();
            int length = header & ~STORED;
            skip(in, length);
            require(
                    (flags & BLOCK_CHECKSUMS) == 0 || in.getInt() == hash(data, from, length),
                    "fails its checksum");
            if ((header & STORED) == 0) {
                at = block(data, from, from + length, into, start, at, end);
            } else {
                require(length <= end - at, "holds more than it claims");
                System.arraycopy(data, from, into, at, length);
                at += length;
            }
        }
        require(size < 0 || size == at - start, "does not hold what it claims");
        require(
                (flags & CONTENT_CHECKSUM) == 0 || in.getInt() == hash(into, start, at - start),
                "fails its checksum");
        return at;
    }

    /** Decodes sequences, each some literal bytes and a copy from as far back as {@code start}. */
    private static int block(byte[] data, int from, int to, byte[] into, int start, int at, int end)
            throws IOException {
        while (true) {
            int token = data[from++] & 0xFF;
            long literals = token >> 4;
            for (int more = literals == 15 ? 255 : 0; more == 255; literals += more) {
                more = data[from++] & 0xFF;
            }
            require(literals <= to - from && literals <= end - at, "holds more than it claims");
            System.arraycopy(data, from, into, at, (int) literals);
            from += (int) literals;
            at += (int) literals;
            if (from == to) {
                return at;
            }
            int distance = (data[from] & 0xFF) | (data[from + 1] & 0xFF) << 8;
            from += 2;
            long match = token & 15;
            for (int more = match == 15 ? 255 : 0; more == 255; match += more) {
                more = data[from++] & 0xFF;
            }
            require(distance > 0 && distance <= at - start, "refers to bytes before its start");
            require(from < to && match + MIN_MATCH <= end - at, "holds more than it claims");
            // A copy that overlaps its source repeats it, so each round can take twice as much.
            int source = at - distance;
            for (int stop = at + (int) match + MIN_MATCH; at < stop; ) {
                int count = Math.min(stop - at, at - source);
                System.arraycopy(into, source, into, at, count);
                at += count;
            }
        }
    }

    private static void skip(ByteBuffer in, int length) throws IOException {
        require(length >= 0 && length <= in.remaining(), "is cut short");
        in.position(in.position() + length);
    }

    private static int hash(byte[] data, int offset, int length) {
        XXHash32 hash = new XXHash32();
        hash.update(data, offset, length);
        return (int) hash.getValue();
    }

    private static void require(boolean holds, String otherwise) throws IOException {
        if (!holds) {
            throw new IOException("a block of LZ4 data " + otherwise);
        }
    }
}
