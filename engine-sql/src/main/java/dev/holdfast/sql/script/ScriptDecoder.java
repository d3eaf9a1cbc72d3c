package dev.holdfast.sql.script;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;

/**
 * Turns the bytes of a script into text. A bad byte is an error only once all the text before it
 * has been taken.
 */
final class ScriptDecoder {
    static final int BLOCK = 1 << 16;

    private final InputStream in;
    private final CharBuffer chars = CharBuffer.allocate(BLOCK);
    private ByteBuffer bytes = ByteBuffer.allocate(BLOCK).flip();
    private CharsetDecoder decoder = StandardCharsets.UTF_8.newDecoder();
    private boolean started;
    private boolean marked;
    private boolean exhausted;

    ScriptDecoder(InputStream in) {
        this.in = in;
    }

    /**
     * Appends some text, and waits for no more than it must. False at the end and at a bad byte.
     */
    boolean read(StringBuilder text) throws IOException {
        if (!started) {
            started = true;
            readByteOrderMark();
        }
        CoderResult result = decoder.decode(bytes, chars.clear(), false);
        while (chars.position() == 0 && result.isUnderflow() && fill()) {
            result = decoder.decode(bytes, chars, false);
        }
        text.append(chars.array(), 0, chars.position());
        return chars.position() > 0;
    }

    boolean wouldWait() throws IOException {
        return !bytes.hasRemaining() && !exhausted && in.available() == 0;
    }

    /** Called when {@link #read} has no more. */
    void requireEnd() {
        if (bytes.hasRemaining()) {
            throw SqlState.CHARACTER_NOT_IN_REPERTOIRE
                    .error(
                            String.format(
                                    "invalid byte sequence for encoding \"%s\": 0x%02x",
                                    decoder.charset().name().replace("UTF-8", "UTF8"),
                                    bytes.get(bytes.position())))
                    .withHint(
                            "Save the script as UTF-8, or start it with its encoding, as in SET client_encoding = 'WIN1252';");
        }
    }

    /**
     * Changes the encoding, unless a byte-order mark has settled it.
     *
     * @param unread text that was decoded ahead
     * @return what is left of that text: nothing if it is to be decoded again
     */
    String switchTo(Charset charset, String unread) {
        if (marked || charset.equals(decoder.charset())) {
            return unread;
        }
        byte[] again = unread.getBytes(decoder.charset());
        bytes = ByteBuffer.allocate(again.length + bytes.capacity()).put(again).put(bytes).flip();
        decoder = charset.newDecoder();
        return "";
    }

    private void readByteOrderMark() throws IOException {
        boolean more = true;
        while (more && bytes.remaining() < 3) {
            more = fill();
        }
        String start = HexFormat.of().formatHex(bytes.array(), 0, Math.min(5, bytes.remaining()));
        marked = start.matches("(efbbbf|feff|fffe).*");
        if (start.startsWith("efbbbf")) {
            bytes.position(3);
        } else if (marked) {
            decoder = StandardCharsets.UTF_16.newDecoder();
        } else if (start.startsWith("1f8b")) {
            throw notText("is compressed with gzip", "Pipe it through gunzip.");
        } else if (start.equals("5047444d50")) {
            throw notText("is a PostgreSQL archive", "Turn it into SQL with pg_restore -f.");
        } else if (start.matches("(00..00..|..00..00).*")) {
            throw notText("seems to be UTF-16 without a byte-order mark", "Save it as UTF-8.");
        }
    }

    private static SqlException notText(String what, String hint) {
        return SqlState.CHARACTER_NOT_IN_REPERTOIRE.error("the script " + what).withHint(hint);
    }

    private boolean fill() throws IOException {
        bytes.compact();
        int count = exhausted ? -1 : in.read(bytes.array(), bytes.position(), bytes.remaining());
        bytes.position(bytes.position() + Math.max(0, count)).flip();
        exhausted = count < 0;
        return !exhausted;
    }
}
