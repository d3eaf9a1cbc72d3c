package dev.holdfast.sql.protocol.message;

import java.io.IOException;
import java.io.InputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.util.concurrent.locks.ReentrantLock;

/**
 * The bytes from a client. While the connection's thread is busy with a statement, another can look
 * whether they have ended.
 */
final class SocketInput {
    /** Enough to see the end behind a client's last few messages. */
    private static final int LOOK_AHEAD_BYTES = 256;

    /** A statement that is over by then is left alone. */
    private static final int CALLS_BEFORE_LOOKING = 4;

    /** The message Terminate: its type and its length. */
    private static final long TERMINATE = (long) 'X' << Integer.SIZE | Integer.BYTES;

    private static final int TERMINATE_BYTES = 1 + Integer.BYTES;

    private final Socket socket;
    private final InputStream in;

    /** Guards the stream and all the fields below. */
    private final ReentrantLock lock = new ReentrantLock();

    private final ByteBuffer ahead = ByteBuffer.allocate(LOOK_AHEAD_BYTES).limit(0);
    private int callsSinceRead;

    /** The last bytes that have arrived, the newest lowest. */
    private long tail;

    SocketInput(Socket socket) throws IOException {
        this.socket = socket;
        this.in = socket.getInputStream();
    }

    /** Waits for at least one byte, and returns how many it has read. */
    int read(byte[] target, int offset, int length) {
        lock.lock();
        try {
            callsSinceRead = 0;
            int count = Math.min(length, ahead.remaining());
            if (count > 0) {
                ahead.get(target, offset, count);
            } else {
                count = receive(target, offset, length);
            }
            if (count > 0) {
                return count;
            }
        } catch (IOException reset) {
            // It is the same as an end.
        } finally {
            lock.unlock();
        }
        throw new ConnectionEnded();
    }

    /**
     * Whether they have ended without Terminate. It looks only if nobody has read for several
     * calls, and then for at most a millisecond.
     */
    boolean hasDropped() {
        if (!lock.tryLock()) {
            return false;
        }
        try {
            callsSinceRead = Math.min(callsSinceRead + 1, CALLS_BEFORE_LOOKING);
            return callsSinceRead == CALLS_BEFORE_LOOKING && !hasSaidGoodbye() && look();
        } catch (IOException reset) {
            return true;
        } finally {
            lock.unlock();
        }
    }

    private boolean look() throws IOException {
        ahead.compact().flip();
        socket.setSoTimeout(1);
        try {
            int count =
                    receive(
                            ahead.array(),
                            ahead.arrayOffset() + ahead.limit(),
                            ahead.capacity() - ahead.limit());
            ahead.limit(ahead.limit() + Math.max(0, count));
            return count < 0;
        } catch (SocketTimeoutException silent) {
            return false;
        } finally {
            socket.setSoTimeout(0);
        }
    }

    /**
     * A client may send its last statements and Terminate without waiting, and they are still to
     * run.
     */
    private boolean hasSaidGoodbye() {
        return (tail & ((1L << (TERMINATE_BYTES * Byte.SIZE)) - 1)) == TERMINATE;
    }

    private int receive(byte[] target, int offset, int length) throws IOException {
        int count = in.read(target, offset, length);
        for (int i = Math.max(0, count - TERMINATE_BYTES); i < count; i++) {
            tail = tail << Byte.SIZE | Byte.toUnsignedLong(target[offset + i]);
        }
        return count;
    }
}
