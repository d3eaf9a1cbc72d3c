package dev.holdfast.sql.copy.parquet;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.RowGroup;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;

/** A file of one column with one page, in a form that no writer at hand produces. */
final class HandMadeFile {
    final PageHeader page;
    final ColumnMetaData column;
    final FileMetaData footer;

    private final byte[] body;

    /** {@code path} leads from the top-level field to the value. */
    HandMadeFile(int rows, int entries, String hexBody, SchemaElement... path) {
        body = HexFormat.of().parseHex(hexBody.replace(" ", ""));
        page =
                new PageHeader(PageType.DATA_PAGE, body.length, body.length)
                        .setData_page_header(
                                new DataPageHeader(
                                        entries, Encoding.PLAIN, Encoding.RLE, Encoding.RLE));
        column =
                new ColumnMetaData(
                        path[path.length - 1].type,
                        List.of(),
                        List.of(),
                        CompressionCodec.UNCOMPRESSED,
                        entries,
                        0,
                        0,
                        4);
        List<SchemaElement> schema =
                new ArrayList<>(List.of(new SchemaElement("root").setNum_children(1)));
        schema.addAll(List.of(path));
        footer =
                new FileMetaData(
                        1,
                        schema,
                        rows,
                        List.of(
                                new RowGroup(
                                        List.of(new ColumnChunk(0).setMeta_data(column)),
                                        0,
                                        rows)));
    }

    static SchemaElement value(String name, FieldRepetitionType repetition, Type type) {
        return new SchemaElement(name).setRepetition_type(repetition).setType(type);
    }

    static SchemaElement group(String name, FieldRepetitionType repetition) {
        return new SchemaElement(name).setRepetition_type(repetition).setNum_children(1);
    }

    byte[] bytes() throws IOException {
        ByteArrayOutputStream pages = new ByteArrayOutputStream();
        Util.writePageHeader(page, pages);
        pages.write(body);
        column.setTotal_compressed_size(pages.size());
        ByteArrayOutputStream end = new ByteArrayOutputStream();
        Util.writeFileMetaData(footer, end);
        return frame(pages.toByteArray(), end.toByteArray());
    }

    static byte[] frame(byte[] pages, byte[] footer) {
        byte[] magic = "PAR1".getBytes(StandardCharsets.US_ASCII);
        return ByteBuffer.allocate(pages.length + footer.length + 12)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(magic)
                .put(pages)
                .put(footer)
                .putInt(footer.length)
                .put(magic)
                .array();
    }
}
