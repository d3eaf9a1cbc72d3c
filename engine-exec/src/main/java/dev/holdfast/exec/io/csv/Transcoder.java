package dev.holdfast.exec.io.csv;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A stream in some encoding, as UTF-8. What is invalid in it stays invalid, so that only its row is
 * refused.
 */
public final class Transcoder extends InputStream {
    private static final int CHUNK = 1 << 16;
    private static final byte NEVER_UTF8 = (byte) 0xFF;

    private final InputStream in;
    private final CharsetDecoder decoder;
    private final ByteBuffer source = ByteBuffer.allocate(CHUNK).flip();
    private final CharBuffer characters = CharBuffer.allocate(2 * CHUNK);
    private ByteBuffer ready = ByteBuffer.allocate(0);
    private boolean exhausted;
    private boolean needsInput = true;

    private Transcoder(InputStream in, Charset charset) {
        this.in = in;
        this.decoder = charset.newDecoder();
    }

    public static InputStream toUtf8(InputStream in, Charset charset) {
        return charset.equals(StandardCharsets.UTF_8) ? in : new Transcoder(in, charset);
    }

    /** The encoding of one of PostgreSQL's names or Java's, or null. */
    public static @Nullable Charset named(String name) {
        String plain = name.toUpperCase(Locale.ROOT).replaceAll("[-_]", "");
        String known =
                switch (plain) {
                    case "UTF8", "UNICODE", "SQLASCII" -> "UTF-8";
                    case "LATIN6" -> "ISO-8859-10";
                    case "LATIN7" -> "ISO-8859-13";
                    case "LATIN10" -> "ISO-8859-16";
                    case "KOI8R" -> "KOI8-R";
                    case "KOI8U" -> "KOI8-U";
                    case "SJIS" -> "windows-31j";
                    case "UHC" -> "x-windows-949";
                    default ->
                            plain.matches("WIN\\d+")
                                    ? (plain.equals("WIN874") ? "MS" : "cp") + plain.substring(3)
                                    : plain.matches("ISO8859\\d+")
                                            ? "ISO-8859-" + plain.substring(7)
                                            : name;
                };
        try {
            return Charset.forName(known);
        } catch (IllegalArgumentException unknown) {
            return null;
        }
    }

    @Override
    public int read() throws IOException {
        return fill() ? ready.get() & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (!fill()) {
            return -1;
        }
        int count = Math.min(length, ready.remaining());
        ready.get(into, offset, count);
        return count;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }

    private boolean fill() throws IOException {
        while (!ready.hasRemaining() && (!exhausted || source.hasRemaining())) {
            if (needsInput && !exhausted) {
                source.compact();
                int count = in.read(source.array(), source.position(), source.remaining());
                exhausted = count < 0;
                source.position(source.position() + Math.max(0, count)).flip();
            }
            CoderResult result = decoder.decode(source, characters.clear(), exhausted);
            needsInput = result.isUnderflow();
            byte[] bytes = characters.flip().toString().getBytes(StandardCharsets.UTF_8);
            if (result.isError()) {
                source.position(source.position() + result.length());
                bytes = Arrays.copyOf(bytes, bytes.length + 1);
                bytes[bytes.length - 1] = NEVER_UTF8;
            }
            ready = ByteBuffer.wrap(bytes);
        }
        return ready.hasRemaining();
    }
}
