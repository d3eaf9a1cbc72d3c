package dev.holdfast.exec.io.ipc;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MetadataVersion;
import org.apache.arrow.memory.ArrowBuf;
import org.jspecify.annotations.Nullable;

/** The messages of an Arrow file or stream, in the order in which they apply. */
abstract class IpcInput {
    static final int CONTINUATION = -1;
    static final int MAX_METADATA_BYTES = 16 << 20;

    private final byte[] chunk = new byte[1 << 16];
    private final InputStream in;

    IpcInput(InputStream in) {
        this.in = in;
    }

    /** The schema, which is asked for first. */
    abstract org.apache.arrow.flatbuf.Schema schema() throws IOException;

    /** The next message, or null at the end. Its body is to be read before the one after it. */
    abstract @Nullable Message next() throws IOException;

    /** Copies through the heap, since a view of native memory would need {@code --add-opens}. */
    final void readBody(ArrowBuf into, long length) throws IOException {
        for (long done = 0; done < length; done += chunk.length) {
            int count = (int) Math.min(chunk.length, length - done);
            if (in.readNBytes(chunk, 0, count) < count) {
                throw cut();
            }
            into.setBytes(done, chunk, 0, count);
        }
    }

    final Message readMessage(int length) throws IOException {
        Message message = Message.getRootAsMessage(read(length));
        if (message.version() < MetadataVersion.V4 || message.version() > MetadataVersion.V5) {
            throw new IOException("a message has an unknown version");
        }
        return message;
    }

    final ByteBuffer read(int length) throws IOException {
        if (length < 0 || length > MAX_METADATA_BYTES) {
            throw new IOException("a message has an impossible length");
        }
        byte[] bytes = in.readNBytes(length);
        if (bytes.length < length) {
            throw cut();
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    final int readInt() throws IOException {
        return read(Integer.BYTES).getInt();
    }

    static <T> T present(@Nullable T part) throws IOException {
        if (part == null) {
            throw new IOException("a message is incomplete");
        }
        return part;
    }

    static EOFException cut() {
        return new EOFException("it is cut short");
    }
}
