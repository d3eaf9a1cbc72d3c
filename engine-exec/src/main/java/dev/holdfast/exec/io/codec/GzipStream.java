package dev.holdfast.exec.io.codec;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.CRC32;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/**
 * Unpacks gzip members (RFC 1952) up to the very end of its input. The JDK's stream takes a later
 * member whose header is cut or damaged for the end of the file.
 */
final class GzipStream extends InputStream {
    private static final int HEADER_CHECKSUM = 2;
    private static final int EXTRA = 4;
    private static final int NAME = 8;
    private static final int COMMENT = 16;
    private static final int RESERVED = 0xE0;
    private static final int DEFLATE = 8;

    private final InputStream in;
    private final Inflater inflater = new Inflater(true);
    private final CRC32 checksum = new CRC32();
    private final byte[] buffer = new byte[1 << 16];
    private int position;
    private int limit;
    private boolean inMember;

    GzipStream(InputStream in) {
        this.in = in;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int count = 0;
        while (count == 0 && length > 0) {
            if (!inMember) {
                if (!fill()) {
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
        requireMore();
        inflater.setInput(buffer, position, limit - position);
        try {
            int count = inflater.inflate(into, offset, length);
            position = limit - inflater.getRemaining();
            return count;
        } catch (DataFormatException e) {
            throw new IOException("the gzip data is damaged: " + e.getMessage(), e);
        }
    }

    private void readHeader() throws IOException {
        if (number(1) != 0x1F || number(1) != 0x8B) {
            throw new IOException("the gzip data is followed by other bytes");
        }
        int method = number(1);
        int flags = number(1);
        if (method != DEFLATE || (flags & RESERVED) != 0) {
            throw new IOException("the gzip data is damaged: a member's header is not valid");
        }
        skipBytes(6);
        if ((flags & EXTRA) != 0) {
            skipBytes(number(2));
        }
        for (int texts = Integer.bitCount(flags & (NAME | COMMENT)); texts > 0; ) {
            texts -= number(1) == 0 ? 1 : 0;
        }
        if ((flags & HEADER_CHECKSUM) != 0) {
            skipBytes(2);
        }
        inflater.reset();
        checksum.reset();
        inMember = true;
    }

    private void readTrailer() throws IOException {
        if (number(4) != (int) checksum.getValue()
                || number(4) != (int) inflater.getBytesWritten()) {
            throw new IOException("the gzip data is damaged: a member fails its checksum");
        }
        inMember = false;
    }

    private void skipBytes(int count) throws IOException {
        for (int i = 0; i < count; i++) {
            number(1);
        }
    }

    /** Reads a little-endian number. */
    private int number(int bytes) throws IOException {
        int value = 0;
        for (int i = 0; i < bytes; i++) {
            requireMore();
            value |= (buffer[position++] & 0xFF) << (8 * i);
        }
        return value;
    }

    private void requireMore() throws IOException {
        if (!fill()) {
            throw new EOFException("the gzip data is cut short");
        }
    }

    private boolean fill() throws IOException {
        if (position == limit) {
            position = 0;
            limit = Math.max(0, in.read(buffer));
        }
        return position < limit;
    }

    @Override
    public void close() throws IOException {
        inflater.end();
        in.close();
    }
}
