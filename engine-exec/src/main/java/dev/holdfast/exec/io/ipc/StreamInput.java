package dev.holdfast.exec.io.ipc;

import java.io.IOException;
import java.io.InputStream;
import org.apache.arrow.flatbuf.Message;
import org.apache.arrow.flatbuf.MessageHeader;
import org.apache.arrow.flatbuf.Schema;
import org.jspecify.annotations.Nullable;

/** An Arrow stream, or several that were joined. A stream may stop after any message. */
final class StreamInput extends IpcInput {
    private final InputStream in;

    StreamInput(InputStream in) {
        super(in);
        this.in = in;
    }

    @Override
    Schema schema() throws IOException {
        Message first = next();
        if (first == null || first.headerType() != MessageHeader.Schema) {
            throw new IOException("it does not start with a schema");
        }
        return (Schema) present(first.header(new Schema()));
    }

    @Override
    @Nullable Message next() throws IOException {
        for (boolean ended = false; ; ended = true) {
            byte[] mark = in.readNBytes(Integer.BYTES);
            if (mark.length == 0) {
                return null;
            }
            for (byte part : mark) {
                if (part != CONTINUATION) {
                    throw new IOException("a message is followed by other bytes");
                }
            }
            int length = readInt();
            if (length != 0) {
                Message message = readMessage(length);
                if (ended && message.headerType() != MessageHeader.Schema) {
                    throw new IOException("a stream does not start with a schema");
                }
                return message;
            }
        }
    }
}
