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

    private final Socket socket;
    private final InputStream in;

    /** Guards the stream and all the fields below. */
    private final ReentrantLock lock = new ReentrantLock();

    private final ByteBuffer ahead = ByteBuffer.allocate(LOOK_AHEAD_BYTES).limit(0);
    private boolean readSinceLastLook;

    SocketInput(Socket socket) throws IOException {
        this.socket = socket;
        this.in = socket.getInputStream();
    }

    /** Waits for at least one byte, and returns how many it has read. */
    int read(byte[] target, int offset, int length) {
        lock.lock();
        try {
            readSinceLastLook = true;
            int count = Math.min(length, ahead.remaining());
            if (count > 0) {
                ahead.get(target, offset, count);
            } else {
                count = in.read(target, offset, length);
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

    /** Looks only if nobody has read since the last call, and then for at most a millisecond. */
    boolean hasEnded() {
        if (!lock.tryLock()) {
            return false;
        }
        try {
            boolean unattended = !readSinceLastLook;
            readSinceLastLook = false;
            return unattended && look();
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
                    in.read(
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
}
