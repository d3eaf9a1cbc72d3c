package dev.holdfast.sql.protocol.message;

import dev.holdfast.core.error.SqlState;
import java.io.IOException;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.Semaphore;

/**
 * Reads a client's messages. Room for a long one is made as its bytes arrive, so a length that is
 * only claimed costs nothing.
 *
 * <p>Its monitor guards it, because the threads that read ahead for COPY use it too.
 */
public final class MessageReader {
    private static final int BUFFER_BYTES = 1 << 16;
    private static final int HEADER_BYTES = 1 + Integer.BYTES;

    private final SocketInput in;
    private final StallTimer timer = new StallTimer();
    private final byte[] usual = new byte[BUFFER_BYTES];

    /** The kilobytes that all connections may still take for long messages. */
    private final Semaphore sharedRoom;

    private int roomTaken;
    private byte[] buffer = usual;
    private int position;
    private int limit;

    /** The bytes of the current message's body that nobody has taken. */
    private int unread;

    public MessageReader(Socket socket, Semaphore sharedRoom) throws IOException {
        this.in = new SocketInput(socket);
        this.sharedRoom = sharedRoom;
    }

    /** Whether a part of a further message has arrived. */
    public synchronized boolean hasArrived() {
        return limit - position > unread;
    }

    /**
     * Waits for the next message, for as long as it takes, and returns its type without taking it.
     */
    public synchronized int peekType() {
        while (unread > 0) {
            consume(Math.min(unread, arrived()));
        }
        if (roomTaken > 0) {
            releaseRoom();
        }
        if (position == limit) {
            position = 0;
            limit = 0;
            receive();
        }
        return Byte.toUnsignedInt(buffer[position]);
    }

    /**
     * Takes the header of the next message, and returns its type. What is left of the last one is
     * skipped.
     */
    public synchronized int next(int maxBytes) {
        int type = peekType();
        fill(HEADER_BYTES);
        position++;
        readLength(maxBytes);
        return type;
    }

    /** Reads a message without a type, with which a connection starts. */
    public synchronized Message startup(int maxBytes) {
        peekType();
        fill(Integer.BYTES);
        readLength(maxBytes);
        return body();
    }

    /** The whole body of the current message. */
    public synchronized Message body() {
        fill(unread);
        Message body = new Message(ByteBuffer.wrap(buffer, position, unread));
        consume(unread);
        return body;
    }

    /** Reads a part of the current message's body, and returns its size: 0 if there is no more. */
    public synchronized int read(byte[] target, int offset, int length) {
        if (unread == 0) {
            return 0;
        }
        int count = Math.min(Math.min(length, unread), arrived());
        System.arraycopy(buffer, position, target, offset, count);
        consume(count);
        return count;
    }

    /** Whether the client has stopped within a message for longer than that. Any thread may ask. */
    public boolean hasStalled(Duration longest) {
        return timer.exceeds(longest);
    }

    /**
     * Whether the client has gone while its statement runs. It is for another thread to ask at
     * intervals.
     */
    public boolean hasDropped() {
        return in.hasDropped();
    }

    /** Gives back the room that a long message took. */
    public synchronized void releaseRoom() {
        // A grown buffer is never longer than its message, so it holds nothing of the next.
        buffer = usual;
        position = 0;
        limit = 0;
        sharedRoom.release(roomTaken);
        roomTaken = 0;
    }

    private void readLength(int maxBytes) {
        int length = ByteBuffer.wrap(buffer, position, Integer.BYTES).getInt();
        position += Integer.BYTES;
        if (length < Integer.BYTES || length > maxBytes) {
            throw new ConnectionEnded(
                    SqlState.PROTOCOL_VIOLATION
                            .error("invalid message length " + Integer.toUnsignedString(length))
                            .withDetail("The limit is " + maxBytes + " bytes."));
        }
        unread = length - Integer.BYTES;
    }

    private void consume(int count) {
        position += count;
        unread -= count;
    }

    /** How many bytes are at hand, after waiting for one. */
    private int arrived() {
        fill(1);
        return limit - position;
    }

    private void fill(int length) {
        if (limit - position >= length) {
            return;
        }
        System.arraycopy(buffer, position, buffer, 0, limit - position);
        limit -= position;
        position = 0;
        try {
            while (limit < length) {
                if (limit == buffer.length) {
                    grow((int) Math.min(length, 2L * limit));
                }
                timer.start();
                receive();
            }
        } finally {
            timer.stop();
        }
    }

    private void grow(int capacity) {
        int more = (capacity >> 10) - roomTaken;
        if (!sharedRoom.tryAcquire(more)) {
            throw new ConnectionEnded(
                    SqlState.OUT_OF_MEMORY
                            .error("out of memory for a long message")
                            .withHint("Send less at a time, or give the JVM a larger heap."));
        }
        roomTaken += more;
        buffer = Arrays.copyOf(buffer, capacity);
    }

    private void receive() {
        limit += in.read(buffer, limit, buffer.length - limit);
    }
}
