package dev.holdfast.sql.protocol.message;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlNotice;
import dev.holdfast.exec.io.binary.BinaryOutput;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Collects the messages for a client, and sends them when they are many or when it is told to. */
public final class MessageWriter {
    private static final int SEND_BYTES = 1 << 15;

    private final OutputStream out;
    private final StallTimer timer = new StallTimer();
    private final BinaryOutput buffer = new BinaryOutput(2 * SEND_BYTES);

    /** Where the last whole message ends. What an error has left behind it is never sent. */
    private int complete;

    public MessageWriter(OutputStream out) {
        this.out = out;
    }

    /** Starts a message, whose body goes to the result until {@link #end}. */
    public BinaryOutput begin(char type) {
        buffer.truncate(complete);
        return buffer.int8(type).int32(0);
    }

    public void end() {
        buffer.setInt32(complete + 1, buffer.size() - complete - 1);
        complete = buffer.size();
        if (complete >= SEND_BYTES) {
            flush();
        }
    }

    public void empty(char type) {
        begin(type);
        end();
    }

    /** Answers a request for encryption, with a byte that is no message. */
    public void declineEncryption() {
        complete = buffer.int8('N').size();
        flush();
    }

    /** {@code sql} is the text that the error's offset refers to, if it is known. */
    public void error(String severity, SqlException error, @Nullable String sql) {
        BinaryOutput fields = report('E', severity, error.code(), error.getMessage());
        field(fields, 'D', error.detail());
        field(fields, 'H', error.hint());
        field(fields, 'W', error.context());
        if (sql != null && error.offset() >= 0 && error.offset() <= sql.length()) {
            field(fields, 'P', Integer.toString(sql.codePointCount(0, error.offset()) + 1));
        }
        field(fields, 's', error.field("schema"));
        field(fields, 't', error.field("table"));
        field(fields, 'c', error.field("column"));
        field(fields, 'd', error.field("datatype"));
        field(fields, 'n', error.field("constraint"));
        field(fields, 'R', error.field("routine"));
        fields.int8(0);
        end();
        flush();
    }

    public void notice(SqlNotice notice) {
        BinaryOutput fields =
                report('N', notice.severity().name(), notice.code(), notice.message());
        field(fields, 'D', notice.detail());
        field(fields, 'H', notice.hint());
        fields.int8(0);
        end();
        flush();
    }

    public void flush() {
        try {
            // In parts, so that a slow reader of a long value is not taken for a stalled one.
            for (int sent = 0; sent < complete; sent += 2 * SEND_BYTES) {
                timer.start();
                buffer.writeTo(out, sent, Math.min(2 * SEND_BYTES, complete - sent));
            }
        } catch (IOException e) {
            throw new ConnectionEnded();
        } finally {
            timer.stop();
            buffer.clear();
            complete = 0;
        }
    }

    /** Whether the client has taken nothing for longer than that. Any thread may ask. */
    public boolean hasStalled(Duration longest) {
        return timer.exceeds(longest);
    }

    private BinaryOutput report(char type, String severity, String code, String message) {
        BinaryOutput fields = begin(type);
        field(fields, 'S', severity);
        field(fields, 'V', severity);
        field(fields, 'C', code);
        field(fields, 'M', message);
        return fields;
    }

    private static void field(BinaryOutput fields, char name, @Nullable String value) {
        if (value != null) {
            fields.int8(name).terminatedText(value);
        }
    }
}
