package dev.holdfast.sql.protocol;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Command;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.io.RowFraming;
import dev.holdfast.exec.io.binary.BinaryOutput;
import dev.holdfast.sql.ast.CopySyntax;
import dev.holdfast.sql.copy.CopyBinder;
import dev.holdfast.sql.copy.CopyStreams;
import dev.holdfast.sql.protocol.message.ConnectionEnded;
import dev.holdfast.sql.protocol.message.MessageReader;
import dev.holdfast.sql.protocol.message.MessageWriter;
import dev.holdfast.sql.session.SqlSession;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The STDIN or STDOUT of one COPY, as messages. */
final class CopyChannel implements CopyStreams {
    /** A file such as Parquet has no rows to frame, and goes in parts of about this size. */
    private static final int FILE_PART_BYTES = 1 << 16;

    private final MessageReader in;
    private final MessageWriter out;
    private final int maxMessageBytes;
    private @Nullable Input input;
    private volatile boolean announced;

    CopyChannel(MessageReader in, MessageWriter out, int maxMessageBytes) {
        this.in = in;
        this.out = out;
        this.maxMessageBytes = maxMessageBytes;
    }

    Result run(CopySyntax copy, SqlSession session) {
        try {
            Result result =
                    session.execute(
                            binding -> {
                                Command command = new CopyBinder(binding).statement(copy, this);
                                return context -> {
                                    Result copied = command.run(context);
                                    // The data may end before the client does, which can still call
                                    // the statement off.
                                    if (input != null) {
                                        input.skipRest();
                                    }
                                    return copied;
                                };
                            });
            if (!copy.reads()) {
                out.empty('c');
            }
            return result;
        } finally {
            if (input != null) {
                input.ended = true;
            }
        }
    }

    @Override
    public InputStream input(Shape shape) {
        requireFirstAttempt();
        if (input == null) {
            input = new Input();
        }
        input.shape = shape;
        return input;
    }

    @Override
    public OutputStream output(Shape shape) {
        requireFirstAttempt();
        announce('H', shape);
        return new Output(shape.inRows());
    }

    /**
     * A statement that meets a concurrent change starts over, which it cannot once data has passed.
     */
    private void requireFirstAttempt() {
        if (announced) {
            throw SqlState.SERIALIZATION_FAILURE.error(
                    "a concurrent change interrupted the COPY, and its data cannot be sent again");
        }
    }

    private void announce(char type, Shape shape) {
        announced = true;
        int format = shape.binary() ? 1 : 0;
        BinaryOutput response = out.begin(type).int8(format).int16(shape.columns());
        for (int i = 0; i < shape.columns(); i++) {
            response.int16(format);
        }
        out.end();
    }

    /**
     * The statement's thread reads first. Threads that read ahead follow, and one may still be
     * waiting when the statement has failed.
     */
    private final class Input extends InputStream {
        @Nullable Shape shape;

        volatile boolean ended;

        @Override
        public int read() {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
        }

        @Override
        public int read(byte[] target, int offset, int length) {
            synchronized (in) {
                if (!announced) {
                    announce('G', Objects.requireNonNull(shape));
                    out.flush();
                }
                while (!ended) {
                    int count = in.read(target, offset, length);
                    if (count > 0 || length == 0) {
                        return count;
                    }
                    in.peekType();
                    // What follows a failed statement belongs to the connection's thread.
                    if (!ended) {
                        nextMessage();
                    }
                }
                return -1;
            }
        }

        void skipRest() {
            byte[] ignored = new byte[1 << 12];
            int count;
            do {
                count = read(ignored, 0, ignored.length);
            } while (count >= 0);
        }

        private void nextMessage() {
            int type = in.next(maxMessageBytes);
            switch (type) {
                case 'd' -> {}
                // A client may send Flush or Sync before it learns that its statement is a COPY.
                case 'H', 'S' -> in.body().requireEnd();
                case 'c' -> {
                    ended = true;
                    in.body().requireEnd();
                }
                case 'f' ->
                        throw SqlState.QUERY_CANCELED.error(
                                "COPY from stdin failed: " + in.body().text());
                default ->
                        throw ConnectionEnded.violation(
                                "unexpected message type 0x"
                                        + HexFormat.of().withUpperCase().toHexDigits((byte) type)
                                        + " during COPY from stdin");
            }
        }
    }

    /** Holds a row back until it is whole, since a notice may have to be sent meanwhile. */
    private final class Output extends OutputStream implements RowFraming {
        private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
        private final boolean inRows;

        Output(boolean inRows) {
            this.inRows = inRows;
        }

        @Override
        public void write(int value) {
            pending.write(value);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) {
            pending.write(bytes, offset, length);
            if (!inRows && pending.size() >= FILE_PART_BYTES) {
                endRow();
            }
        }

        @Override
        public void flush() {
            if (!inRows) {
                endRow();
            }
        }

        @Override
        public void endRow() {
            if (pending.size() > 0) {
                out.begin('d').bytes(pending.toByteArray());
                out.end();
                pending.reset();
            }
        }
    }
}
