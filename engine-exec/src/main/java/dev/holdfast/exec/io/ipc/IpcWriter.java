package dev.holdfast.exec.io.ipc;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.VectorPool;
import dev.holdfast.exec.io.OutputRows;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.arrow.ArrowExport;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.arrow.memory.ArrowBuf;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.VectorUnloader;
import org.apache.arrow.vector.ipc.ArrowStreamWriter;
import org.apache.arrow.vector.ipc.WriteChannel;
import org.apache.arrow.vector.ipc.message.ArrowBlock;
import org.apache.arrow.vector.ipc.message.ArrowFooter;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.apache.arrow.vector.ipc.message.IpcOption;
import org.apache.arrow.vector.ipc.message.MessageSerializer;

/** Writes a result as an Arrow file, or else as an Arrow stream. */
public record IpcWriter(boolean asFile) {
    /** Returns the number of rows. */
    public long write(OutputRows rows, OutputStream stream, ReadContext context)
            throws IOException {
        VectorPool pool = context.vectors();
        ArrowExport export = new ArrowExport(rows.names(), rows.types(), context.zone(), pool);
        OutputStream buffered = new BufferedOutputStream(stream, 1 << 16);
        WriteChannel out = new CopyingChannel(buffered);
        List<ArrowBlock> blocks = new ArrayList<>();
        long count = 0;
        if (asFile) {
            out.write(IpcReader.FILE_MAGIC);
        }
        MessageSerializer.serialize(out, export.schema());
        try (VectorSchemaRoot root = VectorSchemaRoot.create(export.schema(), pool.allocator())) {
            for (Batch batch = rows.batches().get(); batch != null; batch = rows.batches().get()) {
                context.checkInterrupts();
                export.write(batch, root);
                try (ArrowRecordBatch message = new VectorUnloader(root).getRecordBatch()) {
                    blocks.add(MessageSerializer.serialize(out, message));
                }
                count += batch.size();
            }
        }
        ArrowStreamWriter.writeEndOfStream(out, IpcOption.DEFAULT);
        if (asFile) {
            out.writeIntLittleEndian(
                    (int) out.write(new ArrowFooter(export.schema(), List.of(), blocks), false));
            out.write(Arrays.copyOf(IpcReader.FILE_MAGIC, IpcReader.MAGIC_LETTERS));
        }
        buffered.flush();
        return count;
    }

    /**
     * Arrow's own channel writes from a view of native memory, which would need {@code
     * --add-opens}.
     */
    private static final class CopyingChannel extends WriteChannel {
        private final byte[] chunk = new byte[1 << 16];

        CopyingChannel(OutputStream out) {
            super(Channels.newChannel(out));
        }

        @Override
        public void write(ArrowBuf buffer) throws IOException {
            for (long at = buffer.readerIndex(); at < buffer.writerIndex(); at += chunk.length) {
                int count = (int) Math.min(chunk.length, buffer.writerIndex() - at);
                buffer.getBytes(at, chunk, 0, count);
                write(ByteBuffer.wrap(chunk, 0, count));
            }
        }
    }
}
