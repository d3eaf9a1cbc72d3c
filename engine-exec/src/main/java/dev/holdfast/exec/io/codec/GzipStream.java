package dev.holdfast.exec.io.codec;

import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * Unpacks gzip members (RFC 1952) up to the very end of its input. The JDK's stream takes a later
 * member whose header is cut or damaged for the end of the file.
 */
final class GzipStream extends UnpackingStream {
    private static final int HEADER_CHECKSUM = 2;
    private static final int EXTRA = 4;
    private static final int NAME = 8;
    private static final int COMMENT = 16;
    private static final int RESERVED = 0xE0;
    private static final int DEFLATE = 8;

    private final Inflater inflater = new Inflater(true);
    private final CRC32 checksum = new CRC32();
    private boolean inMember;

    GzipStream(InputStream in) {
        super(new PackedInput(in, "gzip"));
    }

    @Override
    int unpack(byte[] into, int offset, int length) throws IOException {
        int count = 0;
        while (count == 0) {
            if (!inMember) {
                if (!packed.hasMore()) {
                    return -1;
                }
                readHeader();
            }
            count = inflate(into, offset, length);
            checksum.update(into, offset, count);
            if (inflater.finished()) {
                readTrailer();
            }
        }
        return count;
    }

    private int inflate(byte[] into, int offset, int length) throws IOException {
        // Even with the last of the data taken, the member's trailer is still to come.
        packed.requireMore();
        inflater.setInput(packed.buffer, packed.position, packed.limit - packed.position);
        try {
            int count = inflater.inflate(into, offset, length);
            packed.position = packed.limit - inflater.getRemaining();
            return count;
        } catch (DataFormatException e) {
            throw packed.explain(e, "is damaged: " + e.getMessage());
        }
    }

    private void readHeader() throws IOException {
        if (packed.read() != 0x1F || packed.read() != 0x8B) {
            throw packed.followedByOtherBytes();
        }
        int method = packed.read();
        int flags = packed.read();
        if (method != DEFLATE || (flags & RESERVED) != 0) {
            throw packed.damaged("a member's header is not valid");
        }
        packed.passOver(6);
        if ((flags & EXTRA) != 0) {
            packed.passOver(packed.littleEndian(2));
        }
        for (int texts = Integer.bitCount(flags & (NAME | COMMENT)); texts > 0; ) {
            texts -= packed.read() == 0 ? 1 : 0;
        }
        if ((flags & HEADER_CHECKSUM) != 0) {
            packed.passOver(2);
        }
        inflater.reset();
        checksum.reset();
        inMember = true;
    }

    private void readTrailer() throws IOException {
        if (packed.littleEndian(4) != checksum.getValue()
                || (int) packed.littleEndian(4) != (int) inflater.getBytesWritten()) {
            throw packed.damaged("a member fails its checksum");
        }
        inMember = false;
    }

    @Override
    public void close() throws IOException {
        inflater.end();
        super.close();
    }
}
