package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.core.vector.VectorPool;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.apache.arrow.vector.BaseVariableWidthVector;
import org.apache.arrow.vector.Decimal256Vector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.FixedWidthVector;
import org.apache.arrow.vector.IntervalMonthDayNanoVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.complex.ListVector;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.apache.arrow.vector.types.pojo.Field;
import org.apache.arrow.vector.types.pojo.FieldType;
import org.apache.arrow.vector.types.pojo.Schema;
import org.jspecify.annotations.Nullable;

/**
 * Copies batches into a caller's Arrow vectors. A type that Arrow lacks goes as its text, in {@code
 * zone}.
 */
public record ArrowExport(List<String> names, List<SqlType> types, ZoneId zone, VectorPool pool) {
    public Schema schema() {
        IntStream columns = IntStream.range(0, names.size());
        return new Schema(columns.mapToObj(i -> field(names.get(i), types.get(i))).toList());
    }

    /**
     * Replaces the rows of a root that has {@link #schema}. Its buffers are new, so whoever has
     * retained the old ones keeps their values.
     */
    public void write(Batch batch, VectorSchemaRoot root) {
        for (int i = 0; i < types.size(); i++) {
            write(batch.column(i), batch.size(), root.getVector(i));
        }
        root.setRowCount(batch.size());
    }

    private static Field field(String name, SqlType type) {
        return type.isArray()
                ? new Field(
                        name,
                        FieldType.nullable(ArrowType.List.INSTANCE),
                        List.of(field("item", type.element())))
                : Field.nullable(name, type.dataType().arrowType(type));
    }

    private void write(Vector source, int rows, FieldVector target) {
        if (target instanceof ListVector lists) {
            writeLists(source, rows, lists);
            return;
        }
        if (target instanceof BaseVariableWidthVector variable) {
            if (source.type().kind().isText() || source.type().kind() == TypeKind.BYTEA) {
                copyBytes(source, rows, variable);
            } else {
                writeText(source, rows, variable);
            }
            return;
        }
        if (source.type().kind() == TypeKind.TIME) {
            requireBeforeMidnight(source, rows);
        }
        ((FixedWidthVector) target).allocateNew(rows);
        if (source.type().kind() == TypeKind.NUMERIC || source.type().kind() == TypeKind.INTERVAL) {
            for (int row = 0; row < rows; row++) {
                if (!source.isNull(row)) {
                    convert(source, row, target);
                }
            }
        } else {
            copyBits(source.validityAddress(), rows, target.getValidityBufferAddress());
            if (source.layout() == Layout.BIT) {
                copyBits(source.valuesAddress(), rows, target.getDataBufferAddress());
            } else {
                Memory.copy(
                        source.valuesAddress(),
                        target.getDataBufferAddress(),
                        (long) rows * source.layout().width());
            }
        }
    }

    /** Arrow's times end before 24:00:00, and any other value in its place would be a wrong one. */
    private static void requireBeforeMidnight(Vector times, int rows) {
        for (int row = 0; row < rows; row++) {
            if (times.getLong(row) == Times.MICROS_PER_DAY && !times.isNull(row)) {
                throw SqlState.DATETIME_FIELD_OVERFLOW
                        .error("time 24:00:00 is out of range for Arrow")
                        .withHint("Cast it to interval or text.");
            }
        }
    }

    private void writeLists(Vector source, int rows, ListVector target) {
        target.setInitialCapacity(rows, 1);
        target.allocateNew();
        try (Arena arena = pool.arena()) {
            Vector elements = arena.vector(source.type().element());
            int count = 0;
            for (int row = 0; row < rows; row++) {
                Object array = source.get(row);
                if (array != null) {
                    List<@Nullable Object> values = ArrayValues.elements(array);
                    elements.reserve(count + values.size());
                    for (Object value : values) {
                        elements.set(count++, value);
                    }
                    target.startNewValue(row);
                    target.endValue(row, values.size());
                }
            }
            write(elements, count, target.getDataVector());
        }
    }

    private static void convert(Vector source, int row, FieldVector target) {
        if (target instanceof DecimalVector decimals
                && source.type().isScaledLong()
                && source.getLong(row) != NumericNaN.UNITS) {
            decimals.set(row, source.getLong(row));
            return;
        }
        Object value = Objects.requireNonNull(source.get(row));
        if (NumericNaN.is(value)) {
            throw NumericNaN.cannotBecome("an Arrow decimal")
                    .withHint("Cast the column to text or to double precision.");
        } else if (value instanceof BigDecimal number) {
            BigDecimal scaled = number.setScale(source.type().scale(), RoundingMode.UNNECESSARY);
            if (target instanceof DecimalVector decimals) {
                decimals.set(row, scaled);
            } else {
                ((Decimal256Vector) target).set(row, scaled);
            }
        } else {
            Interval span = (Interval) value;
            if (span.micros() > Long.MAX_VALUE / 1000 || span.micros() < Long.MIN_VALUE / 1000) {
                throw SqlState.DATETIME_FIELD_OVERFLOW
                        .error("interval has too many hours for Arrow's nanoseconds")
                        .withHint("Cast it to text.");
            }
            ((IntervalMonthDayNanoVector) target)
                    .set(row, span.months(), span.days(), span.micros() * 1000);
        }
    }

    private static void copyBytes(Vector source, int rows, BaseVariableWidthVector target) {
        target.allocateNew(source.offset(rows), rows);
        copyBits(source.validityAddress(), rows, target.getValidityBufferAddress());
        Memory.copy(
                source.valuesAddress(),
                target.getOffsetBufferAddress(),
                (rows + 1L) * Integer.BYTES);
        Memory.copy(source.bytesAddress(), target.getDataBufferAddress(), source.offset(rows));
        target.setLastSet(rows - 1);
    }

    private void writeText(Vector source, int rows, BaseVariableWidthVector target) {
        target.allocateNew(rows);
        for (int row = 0; row < rows; row++) {
            Object value = source.get(row);
            if (value != null) {
                String text = ValueText.format(source.type(), value, zone);
                target.setSafe(row, text.getBytes(StandardCharsets.UTF_8));
            }
        }
    }

    /** Leaves the bits after the last one clear, as Arrow's count of NULLs expects. */
    private static void copyBits(long source, int count, long target) {
        int whole = count / Byte.SIZE;
        Memory.copy(source, target, whole);
        for (int bit = whole * Byte.SIZE; bit < count; bit++) {
            Bits.put(target, bit, Bits.get(source, bit));
        }
    }
}
