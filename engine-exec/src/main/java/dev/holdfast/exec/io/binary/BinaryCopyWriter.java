package dev.holdfast.exec.io.binary;

import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.OutputRows;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.RowFraming;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;

/** Writes COPY's binary format. */
public final class BinaryCopyWriter {
    private static final int BUFFER_BYTES = 1 << 16;

    private BinaryCopyWriter() {}

    /** Writes a result, and returns the number of its rows. */
    public static long write(OutputRows rows, OutputStream stream, ReadContext context)
            throws IOException {
        BinaryOutput out = new BinaryOutput(BUFFER_BYTES);
        // No flags, and no extension of the header.
        out.bytes(BinaryForm.COPY_SIGNATURE.getBytes(StandardCharsets.ISO_8859_1))
                .int32(0)
                .int32(0);
        int width = rows.types().size();
        long count = 0;
        for (Batch batch = rows.batches().get(); batch != null; batch = rows.batches().get()) {
            context.checkInterrupts();
            for (int row = 0; row < batch.size(); row++, count++) {
                out.int16(width);
                for (int column = 0; column < width; column++) {
                    BinaryValueWriter.write(
                            rows.types().get(column), batch.column(column), row, out);
                }
                if (stream instanceof RowFraming || out.size() > BUFFER_BYTES / 2) {
                    handOver(out, stream);
                }
            }
        }
        handOver(out.int16(BinaryForm.COPY_TRAILER), stream);
        stream.flush();
        return count;
    }

    private static void handOver(BinaryOutput out, OutputStream stream) throws IOException {
        out.writeTo(stream, 0, out.size());
        out.clear();
        if (stream instanceof RowFraming framing) {
            framing.endRow();
        }
    }
}
