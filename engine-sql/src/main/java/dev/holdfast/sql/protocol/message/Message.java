package dev.holdfast.sql.protocol.message;

import dev.holdfast.exec.io.Utf8;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * The body of a message from the client, good until the next is read. One that does not have the
 * form of its type ends the connection.
 */
public final class Message {
    private final ByteBuffer body;

    Message(ByteBuffer body) {
        this.body = body;
    }

    public int int8() {
        return require(1).get();
    }

    public int uint16() {
        return Short.toUnsignedInt(require(Short.BYTES).getShort());
    }

    public int int32() {
        return require(Integer.BYTES).getInt();
    }

    /**
     * A text that a zero byte ends. If it is not UTF-8, the statement fails and the connection
     * stays.
     */
    public String text() {
        byte[] bytes = body.array();
        int start = body.arrayOffset() + body.position();
        int limit = start + body.remaining();
        int end = start;
        while (end < limit && bytes[end] != 0) {
            end++;
        }
        if (end == limit) {
            throw ConnectionEnded.violation("invalid string in message");
        }
        body.position(body.position() + end - start + 1);
        Utf8.require(bytes, start, end);
        return end == start ? "" : new String(bytes, start, end - start, StandardCharsets.UTF_8);
    }

    /** A value after its length, or null for NULL. */
    public @Nullable ByteBuffer value() {
        int length = int32();
        return length == -1 ? null : take(length);
    }

    public ByteBuffer rest() {
        return take(body.remaining());
    }

    public void requireEnd() {
        if (body.hasRemaining()) {
            throw ConnectionEnded.violation("invalid message format");
        }
    }

    private ByteBuffer take(int length) {
        ByteBuffer part = require(length).slice(body.position(), length);
        body.position(body.position() + length);
        return part;
    }

    private ByteBuffer require(int length) {
        if (length < 0 || length > body.remaining()) {
            throw ConnectionEnded.violation("insufficient data left in message");
        }
        return body;
    }
}
