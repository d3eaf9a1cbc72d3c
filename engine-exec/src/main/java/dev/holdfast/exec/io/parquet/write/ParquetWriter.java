package dev.holdfast.exec.io.parquet.write;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.io.OutputRows;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.codec.BlockCodec;
import dev.holdfast.exec.io.parquet.ParquetFormat;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnOrder;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.TypeDefinedOrder;
import org.apache.parquet.format.Util;

/** Writes a result as a Parquet file. It holds one compressed row group at a time. */
public final class ParquetWriter {
    private static final int GROUP_ROWS = 1 << 17;
    private static final long GROUP_BYTES =
            Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 16);

    /**
     * A row group may end after this many rows, so that a batch of long values does not swell it.
     */
    private static final int ROWS_AT_A_TIME = 64;

    private static final byte[] MAGIC = ParquetFormat.MAGIC.getBytes(StandardCharsets.US_ASCII);

    private final OutputStream out;
    private final List<ColumnWriter> columns = new ArrayList<>();
    private final List<RowGroup> groups = new ArrayList<>();
    private long offset = MAGIC.length;
    private long rows;
    private int groupRows;

    /**
     * Starts a file, to which the caller must {@link #add} rows, and which it must {@link #finish}.
     */
    public ParquetWriter(
            List<String> fields, List<SqlType> types, OutputStream stream, ReadContext context)
            throws IOException {
        this.out = new BufferedOutputStream(stream, 1 << 16);
        BlockCodec codec = BlockCodec.snappy();
        Set<String> names = new HashSet<>();
        for (String name : fields) {
            if (!names.add(name)) {
                throw SqlState.DUPLICATE_COLUMN
                        .error("column \"" + name + "\" specified more than once")
                        .withHint(
                                "Parquet needs a name of its own for each column. Give one with AS.");
            }
            columns.add(
                    new ColumnWriter(
                            name,
                            types.get(columns.size()),
                            context.zone(),
                            codec,
                            context.arena()));
        }
        if (columns.isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a Parquet file with no columns is not supported");
        }
        out.write(MAGIC);
    }

    /** Returns the number of rows. */
    public static long write(OutputRows result, OutputStream stream, ReadContext context)
            throws IOException {
        ParquetWriter writer = new ParquetWriter(result.names(), result.types(), stream, context);
        for (Batch batch = result.batches().get(); batch != null; batch = result.batches().get()) {
            context.checkInterrupts();
            writer.add(batch);
        }
        writer.finish();
        return writer.rows;
    }

    public void add(Batch batch) throws IOException {
        for (int from = 0; from < batch.size(); from += ROWS_AT_A_TIME) {
            int to = Math.min(batch.size(), from + ROWS_AT_A_TIME);
            long bytes = 0;
            for (int i = 0; i < columns.size(); i++) {
                columns.get(i).add(batch.column(i), from, to);
                bytes += columns.get(i).bufferedBytes();
            }
            groupRows += to - from;
            if (groupRows >= GROUP_ROWS || bytes >= GROUP_BYTES) {
                endRowGroup();
            }
        }
    }

    private void endRowGroup() throws IOException {
        List<ColumnChunk> chunks = new ArrayList<>();
        long start = offset;
        long uncompressed = 0;
        for (ColumnWriter column : columns) {
            ColumnChunk chunk = column.writeChunk(out, offset);
            chunks.add(chunk);
            offset += chunk.meta_data.total_compressed_size;
            uncompressed += chunk.meta_data.total_uncompressed_size;
        }
        groups.add(
                new RowGroup(chunks, uncompressed, groupRows)
                        .setFile_offset(start)
                        .setTotal_compressed_size(offset - start));
        rows += groupRows;
        groupRows = 0;
    }

    public void finish() throws IOException {
        if (groupRows > 0) {
            endRowGroup();
        }
        List<SchemaElement> schema =
                new ArrayList<>(
                        List.of(new SchemaElement("schema").setNum_children(columns.size())));
        columns.forEach(column -> schema.addAll(column.schema()));
        ByteArrayOutputStream footer = new ByteArrayOutputStream();
        Util.writeFileMetaData(
                new FileMetaData(1, schema, rows, groups)
                        .setCreated_by("Holdfast")
                        .setColumn_orders(
                                Collections.nCopies(
                                        columns.size(),
                                        ColumnOrder.TYPE_ORDER(new TypeDefinedOrder()))),
                footer);
        footer.writeTo(out);
        out.write(
                ByteBuffer.allocate(Integer.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putInt(footer.size())
                        .array());
        out.write(MAGIC);
        out.flush();
    }
}
