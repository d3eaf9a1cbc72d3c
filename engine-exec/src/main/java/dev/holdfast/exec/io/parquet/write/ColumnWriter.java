package dev.holdfast.exec.io.parquet.write;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.io.codec.BlockCodec;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.zip.CRC32;
import org.apache.parquet.format.ColumnChunk;
import org.apache.parquet.format.ColumnMetaData;
import org.apache.parquet.format.CompressionCodec;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.ListType;
import org.apache.parquet.format.LogicalType;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.PageType;
import org.apache.parquet.format.SchemaElement;
import org.apache.parquet.format.Statistics;
import org.apache.parquet.format.Type;
import org.apache.parquet.format.Util;
import org.jspecify.annotations.Nullable;

/** Collects the compressed pages of one column until its row group is written. */
final class ColumnWriter {
    private static final int PAGE_BYTES = 256 << 10;
    private static final int PAGE_ENTRIES = 1 << 15;

    /** The definition levels of a list: NULL is 0. */
    private static final int EMPTY_LIST = 1;

    private static final int NULL_ELEMENT = 2;
    private static final int ELEMENT = 3;

    private final String name;
    private final boolean isList;
    private final SchemaElement leaf;
    private final Vector element;
    private final ZoneId zone;
    private final BlockCodec codec;

    private final PageOutput repetitions = new PageOutput();
    private final PageOutput definitions = new PageOutput();
    private final PageOutput values = new PageOutput();
    private int pageEntries;
    private int pageNulls;

    private final List<byte[]> chunk = new ArrayList<>();
    private long compressedBytes;
    private long uncompressedBytes;
    private long entries;
    private long nulls;
    private long least = Long.MAX_VALUE;
    private long greatest = Long.MIN_VALUE;

    ColumnWriter(String name, SqlType type, ZoneId zone, BlockCodec codec, Arena arena) {
        SqlType valueType = type.isArray() ? type.element() : type;
        this.name = name;
        this.isList = type.isArray();
        this.leaf = StoredType.of(isList ? "element" : name, valueType);
        this.element = arena.vector(valueType);
        this.zone = zone;
        this.codec = codec;
    }

    List<SchemaElement> schema() {
        if (!isList) {
            return List.of(leaf);
        }
        return List.of(
                new SchemaElement(name)
                        .setRepetition_type(FieldRepetitionType.OPTIONAL)
                        .setNum_children(1)
                        .setLogicalType(LogicalType.LIST(new ListType()))
                        .setConverted_type(ConvertedType.LIST),
                new SchemaElement("list")
                        .setRepetition_type(FieldRepetitionType.REPEATED)
                        .setNum_children(1),
                leaf);
    }

    long bufferedBytes() {
        return compressedBytes + values.size() + definitions.size() + repetitions.size();
    }

    void add(Vector column, int from, int to) throws IOException {
        for (int row = from; row < to; row++) {
            if (isList) {
                addList(column.get(row));
            } else if (column.isNull(row)) {
                addLevels(0, 0);
            } else {
                addLevels(0, 1);
                addValue(column, row);
            }
            if (values.size() >= PAGE_BYTES || pageEntries >= PAGE_ENTRIES) {
                endPage();
            }
        }
    }

    /** Writes the chunk, which lies at {@code offset} in the file, and starts the next. */
    ColumnChunk writeChunk(OutputStream out, long offset) throws IOException {
        if (pageEntries > 0) {
            endPage();
        }
        for (byte[] part : chunk) {
            out.write(part);
        }
        ColumnMetaData written =
                new ColumnMetaData(
                        leaf.type,
                        List.of(Encoding.PLAIN, Encoding.RLE),
                        schema().stream().map(SchemaElement::getName).toList(),
                        CompressionCodec.SNAPPY,
                        entries,
                        uncompressedBytes,
                        compressedBytes,
                        offset);
        written.setStatistics(statistics());
        chunk.clear();
        compressedBytes = 0;
        uncompressedBytes = 0;
        entries = 0;
        nulls = 0;
        least = Long.MAX_VALUE;
        greatest = Long.MIN_VALUE;
        return new ColumnChunk(0).setMeta_data(written);
    }

    /** The bounds of integers, dates and times let a reader pass over row groups. */
    private Statistics statistics() {
        Statistics statistics = new Statistics().setNull_count(nulls);
        return least > greatest
                ? statistics
                : statistics.setMin_value(plain(least)).setMax_value(plain(greatest));
    }

    private byte[] plain(long value) {
        byte[] bytes =
                ByteBuffer.allocate(Long.BYTES)
                        .order(ByteOrder.LITTLE_ENDIAN)
                        .putLong(value)
                        .array();
        return leaf.type == Type.INT32 ? Arrays.copyOf(bytes, Integer.BYTES) : bytes;
    }

    private void addList(@Nullable Object array) {
        List<@Nullable Object> elements = array == null ? List.of() : ArrayValues.elements(array);
        if (elements.isEmpty()) {
            addLevels(0, array == null ? 0 : EMPTY_LIST);
        }
        int repetition = 0;
        for (Object value : elements) {
            addLevels(repetition, value == null ? NULL_ELEMENT : ELEMENT);
            if (value != null) {
                element.set(0, value);
                addValue(element, 0);
            }
            repetition = 1;
        }
    }

    private void addLevels(int repetition, int definition) {
        if (isList) {
            repetitions.putBits(repetition, 1);
        }
        definitions.putBits(definition, definitionBits());
        pageEntries++;
        pageNulls += definition == maxDefinition() ? 0 : 1;
    }

    private void addValue(Vector source, int row) {
        switch (leaf.type) {
            case BOOLEAN -> values.putBits(source.getBoolean(row) ? 1 : 0, 1);
            case INT32, INT64 -> addInteger(source.type().kind(), source.getLong(row));
            case FLOAT -> values.reserve(Float.BYTES).putFloat((float) source.getDouble(row));
            case DOUBLE -> values.reserve(Double.BYTES).putDouble(source.getDouble(row));
            case BYTE_ARRAY -> addBytes(source, row);
            default -> addWide(source, row);
        }
    }

    private void addInteger(TypeKind kind, long number) {
        if (number == NumericNaN.UNITS && kind == TypeKind.NUMERIC) {
            throw noNaN();
        }
        // DuckDB, whose infinities are the only ones that Parquet files have, negates the positive
        // one.
        boolean negativeInfinity =
                kind == TypeKind.DATE
                        ? number == Integer.MIN_VALUE
                        : number == Long.MIN_VALUE && kind != TypeKind.BIGINT;
        long value = negativeInfinity ? number + 1 : number;
        least = Math.min(least, value);
        greatest = Math.max(greatest, value);
        if (leaf.type == Type.INT32) {
            values.reserve(Integer.BYTES).putInt((int) value);
        } else {
            values.reserve(Long.BYTES).putLong(value);
        }
    }

    private void addBytes(Vector source, int row) {
        SqlType type = source.type();
        if (type.kind().isText() || type.kind() == TypeKind.BYTEA) {
            values.reserve(Integer.BYTES).putInt(source.length(row));
            values.put(source.bytesAddress() + source.offset(row), source.length(row));
        } else {
            byte[] text =
                    ValueText.format(type, Objects.requireNonNull(source.get(row)), zone)
                            .getBytes(StandardCharsets.UTF_8);
            values.reserve(Integer.BYTES + text.length).putInt(text.length).put(text);
        }
    }

    /** A UUID, or a decimal in big-endian order. */
    private void addWide(Vector source, int row) {
        if (source.type().kind() == TypeKind.UUID) {
            values.put(
                    source.valuesAddress() + (long) row * StoredType.WIDE_BYTES,
                    StoredType.WIDE_BYTES);
            return;
        }
        if (!(source.get(row) instanceof BigDecimal number)) {
            throw noNaN();
        }
        BigInteger units = number.setScale(leaf.scale, RoundingMode.UNNECESSARY).unscaledValue();
        values.reserve(StoredType.WIDE_BYTES)
                .putLong(Long.reverseBytes(units.shiftRight(Long.SIZE).longValueExact()))
                .putLong(Long.reverseBytes(units.longValue()));
    }

    private static SqlException noNaN() {
        return NumericNaN.cannotBecome("a Parquet decimal")
                .withHint("Cast the column to text or to double precision.");
    }

    private void endPage() throws IOException {
        PageOutput page = new PageOutput();
        if (isList) {
            page.putLevels(repetitions, pageEntries, 1);
        }
        if (pageNulls == 0) {
            page.putLevels(maxDefinition(), pageEntries);
        } else {
            page.putLevels(definitions, pageEntries, definitionBits());
        }
        page.reserve(values.size()).put(values.array(), 0, values.size());
        byte[] packed = codec.compress(page.array(), 0, page.size());
        CRC32 crc = new CRC32();
        crc.update(packed);
        ByteArrayOutputStream header = new ByteArrayOutputStream();
        Util.writePageHeader(
                new PageHeader(PageType.DATA_PAGE, page.size(), packed.length)
                        .setCrc((int) crc.getValue())
                        .setData_page_header(
                                new DataPageHeader(
                                        pageEntries, Encoding.PLAIN, Encoding.RLE, Encoding.RLE)),
                header);
        chunk.add(header.toByteArray());
        chunk.add(packed);
        compressedBytes += header.size() + packed.length;
        uncompressedBytes += header.size() + page.size();
        entries += pageEntries;
        nulls += pageNulls;
        pageEntries = 0;
        pageNulls = 0;
        List.of(repetitions, definitions, values).forEach(PageOutput::clear);
    }

    private int maxDefinition() {
        return isList ? ELEMENT : 1;
    }

    private int definitionBits() {
        return isList ? 2 : 1;
    }
}
