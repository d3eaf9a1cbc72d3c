package dev.holdfast.exec.io.parquet;

import static dev.holdfast.exec.io.parquet.page.MalformedParquet.required;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.io.parquet.page.ColumnChunk;
import dev.holdfast.exec.io.parquet.page.FileRange;
import dev.holdfast.exec.io.parquet.page.MalformedParquet;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.FileMetaData;

/** What a file's footer says, once it is known to agree with itself and with the file's size. */
record Footer(List<SchemaNode> fields, List<Footer.RowGroup> rowGroups) {
    private static final int MAGIC_BYTES = 4;
    private static final int TAIL_BYTES = Integer.BYTES + MAGIC_BYTES;

    /** Old writers left the header of a dictionary page out of a chunk's size. */
    private static final int UNCOUNTED_BYTES = 100;

    private static final long FREE_VALUES = 100_000_000;
    private static final long VALUES_PER_BYTE = 100_000;

    /** One that has rows. {@code firstRow} counts from 0. */
    record RowGroup(long firstRow, long rows, List<ColumnChunk> chunks) {}

    static Footer read(FileChannel channel) throws IOException {
        long size = channel.size();
        String magic = letters(bytes(channel, 0, Math.min(size, MAGIC_BYTES)));
        if (magic.equals(ParquetFormat.ENCRYPTED_MAGIC)) {
            throw encrypted();
        }
        if (!magic.equals(ParquetFormat.MAGIC)) {
            throw SqlState.BAD_COPY_FILE_FORMAT.error("it is not a Parquet file");
        }
        long end = size - TAIL_BYTES;
        byte[] tail = end < MAGIC_BYTES ? new byte[0] : bytes(channel, end, size);
        if (!letters(tail).endsWith(ParquetFormat.MAGIC)) {
            throw new MalformedParquet("it ends before its footer");
        }
        long length =
                Integer.toUnsignedLong(
                        ByteBuffer.wrap(tail).order(ByteOrder.LITTLE_ENDIAN).getInt());
        if (length > end - MAGIC_BYTES) {
            throw new MalformedParquet("its footer claims to be longer than the file");
        }
        if (length > FileRange.MAX_METADATA_BYTES) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED
                    .error("its footer of " + length + " bytes is too long")
                    .withDetail("A footer may take a 32nd of the JVM's heap, up to 100 MB.");
        }
        return of(
                new FileRange(channel, end - length, end)
                        .readStructure(new FileMetaData(), "its footer"),
                end - length,
                size);
    }

    long rows() {
        RowGroup last = rowGroups.isEmpty() ? null : rowGroups.get(rowGroups.size() - 1);
        return last == null ? 0 : last.firstRow() + last.rows();
    }

    private static Footer of(FileMetaData file, long dataEnd, long fileSize) {
        if (file.isSetEncryption_algorithm()) {
            throw encrypted();
        }
        List<SchemaNode> fields = SchemaParser.parse(file.schema);
        List<SchemaNode> leaves =
                fields.stream().flatMap(field -> field.leaves().stream()).toList();
        List<RowGroup> groups = new ArrayList<>();
        long rows = 0;
        for (var group : file.row_groups) {
            if (group.num_rows < 0
                    || rows + group.num_rows < 0
                    || group.columns.size() != leaves.size()) {
                throw new MalformedParquet("a row group does not match the schema");
            }
            if (group.num_rows > 0) {
                List<ColumnChunk> chunks = new ArrayList<>();
                for (var column : group.columns) {
                    if (column.isSetFile_path() && !column.file_path.isEmpty()) {
                        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                                "columns that lie in other files are not supported");
                    }
                    chunks.add(
                            chunk(
                                    required(column.meta_data, "the place of a column"),
                                    leaves.get(chunks.size()),
                                    group.num_rows,
                                    dataEnd));
                }
                groups.add(new RowGroup(rows, group.num_rows, chunks));
                rows += group.num_rows;
            }
        }
        // Some old writers leave the total at 0.
        if (file.num_rows != rows && file.num_rows != 0) {
            throw new MalformedParquet(
                    "its row groups do not have the " + file.num_rows + " rows that it claims");
        }
        requirePlausible(groups, fileSize);
        return new Footer(fields, groups);
    }

    /**
     * A run of a few bytes can stand for two billion values, which would keep a load busy for
     * hours.
     */
    private static void requirePlausible(List<RowGroup> groups, long fileSize) {
        double values = 0;
        for (RowGroup group : groups) {
            long most = 0;
            for (ColumnChunk chunk : group.chunks()) {
                most = Math.max(most, chunk.entries());
            }
            values += most;
        }
        if (values > FREE_VALUES + (double) VALUES_PER_BYTE * fileSize) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED
                    .error("it claims too many values for its size")
                    .withDetail(
                            "A column may have 100 million values, plus 100,000 for each byte of the file.");
        }
    }

    private static ColumnChunk chunk(
            ColumnMetaData column, SchemaNode leaf, long rows, long dataEnd) {
        if (column.type != leaf.element().type
                || column.num_values < rows
                || (leaf.repetition() == 0 && column.num_values != rows)) {
            throw new MalformedParquet("a column does not match its row group or the schema");
        }
        // Writers say that there is no dictionary with no offset, or with 0.
        long dictionary = column.dictionary_page_offset;
        long start =
                dictionary > 0
                        ? Math.min(dictionary, column.data_page_offset)
                        : column.data_page_offset;
        long length = column.total_compressed_size;
        if (start < MAGIC_BYTES || length < 0 || length > dataEnd - start) {
            throw new MalformedParquet("a column lies outside the file");
        }
        return new ColumnChunk(
                start,
                Math.min(dataEnd, start + length + UNCOUNTED_BYTES),
                column.codec,
                column.num_values,
                Math.max(length, column.total_uncompressed_size));
    }

    private static byte[] bytes(FileChannel channel, long start, long end) throws IOException {
        return new FileRange(channel, start, end).readNBytes((int) (end - start));
    }

    private static String letters(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }

    private static SqlException encrypted() {
        return SqlState.FEATURE_NOT_SUPPORTED
                .error("encrypted Parquet files are not supported")
                .withHint("Write it without encryption.");
    }
}
