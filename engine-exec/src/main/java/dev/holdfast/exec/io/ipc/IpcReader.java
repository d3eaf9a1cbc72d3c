package dev.holdfast.exec.io.ipc;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.arrow.ArrowBatchSource;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Objects;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.memory.OutOfMemoryException;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.compression.CompressionCodec;
import org.apache.arrow.vector.compression.CompressionUtil;
import org.apache.arrow.vector.dictionary.DictionaryProvider;
import org.apache.arrow.vector.ipc.ArrowStreamReader;
import org.apache.arrow.vector.ipc.ReadChannel;
import org.apache.arrow.vector.ipc.message.MessageChannelReader;
import org.jspecify.annotations.Nullable;

/**
 * The batches of an Arrow file or stream. A file holds a stream, so both are read from front to
 * back.
 */
final class IpcReader implements ArrowBatchSource {
    static final byte[] FILE_MAGIC = "ARROW1\0\0".getBytes(StandardCharsets.US_ASCII);
    static final int MAGIC_LETTERS = 6;

    private static final int CONTINUATION = -1;
    private static final int MAX_METADATA_BYTES = 16 << 20;
    private static final long MAX_BATCH_BYTES = 4L << 30;
    private static final int CHUNK = 1 << 16;

    private final PushbackInputStream in;
    private final String name;
    private final boolean isFile;
    private final ArrowStreamReader reader;

    private interface Step<T> {
        T run() throws IOException;
    }

    IpcReader(ByteSource source, ReadContext context) {
        this.name = source.name();
        this.in = new PushbackInputStream(source.open(context.arena()), FILE_MAGIC.length);
        this.isFile = reading(this::skipMagic);
        BufferAllocator allocator =
                context.vectors().allocator().newChildAllocator("ipc", 0, MAX_BATCH_BYTES);
        CopyingChannel channel = new CopyingChannel(in);
        context.arena().onClose(allocator::close);
        context.arena().onClose(channel::releaseLastBody);
        this.reader =
                new ArrowStreamReader(
                        new MessageChannelReader(channel, allocator), allocator, new Codecs(name));
        context.arena().onClose(() -> reading(this::closeReader));
    }

    /** Whether data that starts with these bytes is an Arrow file or stream. */
    static boolean recognizes(byte[] start) {
        return start.length >= FILE_MAGIC.length
                && (Arrays.equals(start, 0, FILE_MAGIC.length, FILE_MAGIC, 0, FILE_MAGIC.length)
                        || ByteBuffer.wrap(start).getInt() == CONTINUATION);
    }

    @Override
    public VectorSchemaRoot root() {
        return reading(reader::getVectorSchemaRoot);
    }

    @Override
    public DictionaryProvider dictionaries() {
        return reader;
    }

    @Override
    public boolean load(long number) {
        return reading(() -> reader.loadNextBatch() || requireEnd());
    }

    private boolean closeReader() throws IOException {
        reader.close(false);
        return true;
    }

    private boolean skipMagic() throws IOException {
        byte[] start = in.readNBytes(FILE_MAGIC.length);
        if (!recognizes(start)) {
            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error("\"" + name + "\" is not an Arrow file or stream")
                    .withName(name);
        }
        if (Arrays.equals(start, FILE_MAGIC)) {
            return true;
        }
        in.unread(start);
        return false;
    }

    /** A stream may stop after any batch, but a file that has no footer has lost rows. */
    private boolean requireEnd() throws IOException {
        if (isFile) {
            byte[] footer = in.readNBytes(MAX_METADATA_BYTES);
            if (!Arrays.equals(
                    footer,
                    Math.max(0, footer.length - MAGIC_LETTERS),
                    footer.length,
                    FILE_MAGIC,
                    0,
                    MAGIC_LETTERS)) {
                throw new IOException("it ends before its footer");
            }
        }
        return false;
    }

    /** Arrow's reader meets damaged data with whatever exception comes of it. */
    private <T> T reading(Step<T> step) {
        try {
            return step.run();
        } catch (SqlException e) {
            throw e;
        } catch (OutOfMemoryException e) {
            throw SqlState.OUT_OF_MEMORY
                    .error("a batch of \"" + name + "\" is too large to hold in memory")
                    .withName(name)
                    .because(e);
        } catch (IOException | RuntimeException e) {

            throw SqlState.BAD_COPY_FILE_FORMAT
                    .error(
                            "the Arrow data in \""
                                    + name
                                    + "\" is damaged: "
                                    + Objects.requireNonNullElse(
                                            e.getMessage(), "an offset is out of range"))
                    .withName(name)
                    .because(e);
        }
    }

    /**
     * Arrow's own channel reads into a view of native memory, which would need {@code --add-opens}.
     */
    private static final class CopyingChannel extends ReadChannel {
        private final InputStream in;
        private final byte[] chunk = new byte[CHUNK];

        private @Nullable ArrowBuf lastBody;

        CopyingChannel(InputStream in) {
            super(Channels.newChannel(in));
            this.in = in;
        }

        /** Arrow's reader keeps hold of the body of a message that turns out to be damaged. */
        void releaseLastBody() {
            if (lastBody != null && lastBody.refCnt() > 0) {
                lastBody.getReferenceManager().release(lastBody.refCnt());
            }
        }

        /** Arrow allocates whatever length it reads before a message. */
        @Override
        public int readFully(ByteBuffer buffer) throws IOException {
            int count = super.readFully(buffer);
            if (buffer.capacity() == Integer.BYTES
                    && count > 0
                    && (count < Integer.BYTES
                            || buffer.duplicate().order(ByteOrder.LITTLE_ENDIAN).getInt(0)
                                    > MAX_METADATA_BYTES)) {
                throw new IOException("a message has an impossible length");
            }
            return count;
        }

        @Override
        public long readFully(ArrowBuf buffer, long length) throws IOException {
            lastBody = buffer;
            long done = 0;
            for (int count = 1; done < length && count > 0; done += count) {
                count = in.readNBytes(chunk, 0, (int) Math.min(CHUNK, length - done));
                buffer.writeBytes(chunk, 0, count);
            }
            return done;
        }
    }

    /** Arrow's own codecs, with a clear error for one that it lacks. */
    private record Codecs(String file) implements CompressionCodec.Factory {
        @Override
        public CompressionCodec createCodec(CompressionUtil.CodecType type) {
            try {
                return INSTANCE.createCodec(type);
            } catch (IllegalArgumentException absent) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error(
                                "\""
                                        + file
                                        + "\" has compressed Arrow buffers, which are not supported")
                        .withHint("Write it uncompressed; the whole file may be gzipped.")
                        .withName(file);
            }
        }

        @Override
        public CompressionCodec createCodec(CompressionUtil.CodecType type, int level) {
            return createCodec(type);
        }
    }
}
