package dev.holdfast.exec.io.ipc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.codec.BlockCodec;
import dev.holdfast.exec.io.codec.Compression;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.arrow.flatbuf.BodyCompression;
import org.apache.arrow.flatbuf.Buffer;
import org.apache.arrow.flatbuf.CompressionType;
import org.apache.arrow.flatbuf.FieldNode;
import org.apache.arrow.flatbuf.RecordBatch;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.BaseVariableWidthViewVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.NullVector;
import org.apache.arrow.vector.TypeLayout;
import org.apache.arrow.vector.ipc.message.ArrowFieldNode;
import org.jspecify.annotations.Nullable;

/**
 * Gives vectors the buffers of a batch's body, unpacked. Unlike Arrow's loader it never makes a
 * short buffer longer, so the decoders find it and read no zeros in place of values.
 */
final class BatchLoader {
    /** A buffer is unpacked on the heap, beside its packed form. */
    private static final int MAX_UNPACKED_BYTES =
            (int) Math.min(Integer.MAX_VALUE - 8, Runtime.getRuntime().maxMemory() / 4);

    /** NULLs of the null type take no bytes, so only this bounds their number. */
    private static final int FREE_VALUES = 1 << 22;

    private static final long NOT_PACKED = -1;

    private final BufferAllocator allocator;
    private final @Nullable BlockCodec[] codecs = new BlockCodec[2];

    /** Of all batches so far. */
    private long packedBytes;

    private long unpackedBytes;
    private long rows;

    BatchLoader(BufferAllocator allocator) {
        this.allocator = allocator;
    }

    /** Returns the number of rows. The vectors keep what they need of the body. */
    int load(RecordBatch batch, ArrowBuf body, long bodyBytes, List<FieldVector> vectors)
            throws IOException {
        Cursor cursor = new Cursor(batch, body, bodyBytes);
        packedBytes += bodyBytes;
        for (FieldVector vector : vectors) {
            require(
                    cursor.load(vector) == batch.length(),
                    "the columns of a batch differ in length");
        }
        require(
                cursor.node == batch.nodesLength() && cursor.buffer == batch.buffersLength(),
                "a batch does not match its schema");
        rows += requireRoom(batch.length());
        require(
                rows <= FREE_VALUES + Byte.SIZE * unpackedBytes,
                "it claims more rows than it has bytes for");
        return (int) batch.length();
    }

    private int requireRoom(long values) throws IOException {
        require(
                values >= 0
                        && values
                                <= Math.min(
                                        Integer.MAX_VALUE, FREE_VALUES + Byte.SIZE * unpackedBytes),
                "a batch claims more values than it has bytes for");
        return (int) values;
    }

    private BlockCodec codec(byte type) throws IOException {
        require(
                type == CompressionType.LZ4_FRAME || type == CompressionType.ZSTD,
                "a batch is compressed in an unknown way");
        BlockCodec codec = codecs[type];
        if (codec == null) {
            codec = type == CompressionType.ZSTD ? BlockCodec.zstd() : BlockCodec.lz4Frame();
            codecs[type] = codec;
        }
        return codec;
    }

    private static void require(boolean holds, String otherwise) throws IOException {
        if (!holds) {
            throw new IOException(otherwise);
        }
    }

    /** Walks a batch's nodes and buffers, which are in the depth-first order of its fields. */
    private final class Cursor {
        private final RecordBatch batch;
        private final ArrowBuf body;
        private final long bodyBytes;
        int node;
        int buffer;
        private int view;

        Cursor(RecordBatch batch, ArrowBuf body, long bodyBytes) {
            this.batch = batch;
            this.body = body;
            this.bodyBytes = bodyBytes;
        }

        long load(FieldVector vector) throws IOException {
            require(node < batch.nodesLength(), "a batch does not match its schema");
            FieldNode stored = batch.nodes(node++);
            long count = TypeLayout.getTypeBufferCount(vector.getField().getType());
            if (vector instanceof BaseVariableWidthViewVector) {
                require(
                        view < batch.variadicBufferCountsLength(),
                        "a batch does not match its schema");
                count += batch.variadicBufferCounts(view++);
            }
            require(
                    count >= 0 && count <= batch.buffersLength() - (long) buffer,
                    "a batch does not match its schema");
            List<ArrowBuf> buffers = new ArrayList<>();
            try {
                while (buffers.size() < count) {
                    buffers.add(take(batch.buffers(buffer++)));
                }
                List<FieldVector> children = vector.getChildrenFromFields();
                for (FieldVector child : children) {
                    load(child);
                }
                int length = requireRoom(stored.length());
                require(
                        stored.nullCount() <= length
                                && (stored.nullCount() == 0
                                        || buffers.isEmpty()
                                        || Byte.SIZE * buffers.get(0).capacity() >= length),
                        "a column has NULLs and does not say which");
                vector.loadFieldBuffers(new ArrowFieldNode(length, stored.nullCount()), buffers);
                if (vector instanceof NullVector) {
                    vector.setValueCount(length);
                }
                return length;
            } finally {
                buffers.forEach(ArrowBuf::close);
            }
        }

        /** A buffer of exactly the stated length, which the caller closes. */
        private ArrowBuf take(Buffer stored) throws IOException {
            long offset = stored.offset();
            long length = stored.length();
            if (length == 0) {
                return allocator.getEmpty();
            }
            require(
                    offset >= 0 && length > 0 && length <= bodyBytes - offset,
                    "a buffer lies outside its batch");
            BodyCompression compression = batch.compression();
            if (compression == null) {
                return share(offset, length);
            }
            require(length >= Long.BYTES, "a compressed buffer is cut short");
            long size = body.getLong(offset);
            if (size == NOT_PACKED) {
                return share(offset + Long.BYTES, length - Long.BYTES);
            }
            return size == 0
                    ? allocator.getEmpty()
                    : unpack(
                            codec(compression.codec()),
                            offset + Long.BYTES,
                            length - Long.BYTES,
                            size);
        }

        private ArrowBuf share(long offset, long length) {
            unpackedBytes += length;
            body.getReferenceManager().retain();
            return body.slice(offset, length);
        }

        private ArrowBuf unpack(BlockCodec codec, long offset, long length, long size)
                throws IOException {
            codec.requirePossible(length, size);
            unpackedBytes += size;
            try {
                Compression.requirePlausible(packedBytes, unpackedBytes);
            } catch (IOException e) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(String.valueOf(e.getMessage()));
            }
            if (Math.max(length, size) > MAX_UNPACKED_BYTES) {
                throw SqlState.PROGRAM_LIMIT_EXCEEDED
                        .error(
                                "a compressed buffer holds "
                                        + size
                                        + " bytes, and the limit is "
                                        + MAX_UNPACKED_BYTES)
                        .withHint("Write smaller batches, or give Java a larger heap with -Xmx.");
            }
            byte[] packed = new byte[(int) length];
            body.getBytes(offset, packed);
            byte[] bytes = codec.decompress(packed, 0, packed.length, size, MAX_UNPACKED_BYTES);
            ArrowBuf unpacked = allocator.buffer(size);
            unpacked.setBytes(0, bytes);
            return unpacked.slice(0, size);
        }
    }
}
