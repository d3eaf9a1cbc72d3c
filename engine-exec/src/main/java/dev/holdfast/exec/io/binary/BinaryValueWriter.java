package dev.holdfast.exec.io.binary;

import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Inet;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.Lexemes;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Vector;
import java.util.List;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Writes values as PostgreSQL's send functions do, each after its length. */
public final class BinaryValueWriter {
    private BinaryValueWriter() {}

    /** Writes a row of a vector, without boxing the commonest types. */
    public static void write(SqlType type, Vector values, int row, BinaryOutput out) {
        if (values.isNull(row)) {
            out.nullValue();
            return;
        }
        switch (type.kind()) {
            case INTEGER -> out.int32(Integer.BYTES).int32(values.getInt(row));
            case BIGINT -> out.int32(Long.BYTES).int64(values.getLong(row));
            case TEXT, VARCHAR, CHAR, BYTEA ->
                    out.int32(values.length(row)).storedBytes(values, row);
            default -> write(type, values.get(row), out);
        }
    }

    private static void write(SqlType type, @Nullable Object value, BinaryOutput out) {
        if (value == null) {
            out.nullValue();
            return;
        }
        int start = out.openValue();
        content(type, value, out).closeValue(start);
    }

    /** It is an expression, so that the compiler asks for the form of each new type. */
    private static BinaryOutput content(SqlType type, Object value, BinaryOutput out) {
        return switch (type.kind()) {
            case BOOLEAN -> out.int8((Boolean) value ? 1 : 0);
            case SMALLINT -> out.int16((Integer) value);
            case INTEGER, OID -> out.int32((Integer) value);
            case BIGINT, TIME -> out.int64((Long) value);
            case REAL -> out.int32(Float.floatToRawIntBits((Float) value));
            case DOUBLE -> out.int64(Double.doubleToRawLongBits((Double) value));
            case NUMERIC -> {
                BinaryNumeric.write(value, out);
                yield out;
            }
            case TEXT, VARCHAR, CHAR, NAME, CITEXT, JSON, UNKNOWN -> out.text((String) value);
            case JSONB, JSONPATH -> out.int8(BinaryForm.JSONB_VERSION).text((String) value);
            case CODE -> out.int8(value.equals("") ? 0 : ((String) value).charAt(0));
            case ENUM -> out.text(((RankedLabel) value).text());
            case REGCLASS, REGTYPE, REGPROC, REGPROCEDURE, REGNAMESPACE, REGROLE ->
                    out.int32((int) ((RankedLabel) value).rank());
            case REGCONFIG ->
                    out.int32(
                            Objects.requireNonNull(BinaryForm.CONFIGURATIONS.get((String) value)));
            case BYTEA, UUID, TID -> out.bytes(type.dataType().encode(type, value));
            case DATE -> {
                int day = (Integer) value;
                yield out.int32(Times.isFinite(day) ? day - BinaryForm.EPOCH_DAYS : day);
            }
            case TIMESTAMP, TIMESTAMPTZ -> {
                long micros = (Long) value;
                yield out.int64(Times.isFinite(micros) ? micros - BinaryForm.EPOCH_MICROS : micros);
            }
            case INTERVAL -> {
                Interval span = (Interval) value;
                yield out.int64(span.micros()).int32(span.days()).int32(span.months());
            }
            case INET, CIDR -> address(type, (Inet) value, out);
            case BIT, VARBIT -> bits((String) value, out);
            case TSVECTOR -> lexemes(Lexemes.parse((String) value), out);
            case INT4RANGE, INT8RANGE, NUMRANGE, DATERANGE, TSRANGE, TSTZRANGE ->
                    range(type.element(), (Range) value, out);
            case ARRAY ->
                    array(
                            type.element(),
                            type.element().oid(),
                            1,
                            ArrayValues.elements(value),
                            out);
            case INT2VECTOR ->
                    array(
                            type.element(),
                            type.element().oid(),
                            0,
                            ArrayValues.elements(value),
                            out);
            case OIDVECTOR ->
                    array(type.element(), SqlType.OID.oid(), 0, ArrayValues.elements(value), out);
            case RECORD -> row(type, (RowValue) value, out);
            case TSQUERY -> throw new IllegalStateException("tsquery has no values");
        };
    }

    private static BinaryOutput address(SqlType type, Inet address, BinaryOutput out) {
        // The stored form is a byte for the prefix, and then the address.
        byte[] stored = type.dataType().encode(type, address);
        return out.int8(address.width() == Inet.V4 ? BinaryForm.IPV4 : BinaryForm.IPV6)
                .int8(address.prefix())
                .int8(type.kind() == TypeKind.CIDR ? 1 : 0)
                .int8(stored.length - 1)
                .bytes(stored, 1, stored.length - 1);
    }

    private static BinaryOutput bits(String bits, BinaryOutput out) {
        byte[] packed = new byte[(bits.length() + Byte.SIZE - 1) / Byte.SIZE];
        for (int i = bits.indexOf('1'); i >= 0; i = bits.indexOf('1', i + 1)) {
            packed[i / Byte.SIZE] |= (byte) (0x80 >> (i % Byte.SIZE));
        }
        return out.int32(bits.length()).bytes(packed);
    }

    private static BinaryOutput lexemes(Lexemes lexemes, BinaryOutput out) {
        out.int32(lexemes.size());
        lexemes.forEach(
                (lexeme, positions) -> {
                    out.terminatedText(lexeme).int16(positions.size());
                    positions.forEach(
                            (position, weight) ->
                                    out.int16(
                                            ('D' - weight) << BinaryForm.POSITION_BITS | position));
                });
        return out;
    }

    private static BinaryOutput range(SqlType element, Range range, BinaryOutput out) {
        if (range.isEmpty()) {
            return out.int8(BinaryForm.RANGE_EMPTY);
        }
        Object lower = range.lower().value();
        Object upper = range.upper().value();
        out.int8(
                (lower == null
                                ? BinaryForm.LOWER_INFINITE
                                : range.lower().inclusive() ? BinaryForm.LOWER_INCLUSIVE : 0)
                        | (upper == null
                                ? BinaryForm.UPPER_INFINITE
                                : range.upper().inclusive() ? BinaryForm.UPPER_INCLUSIVE : 0));
        if (lower != null) {
            write(element, lower, out);
        }
        if (upper != null) {
            write(element, upper, out);
        }
        return out;
    }

    private static BinaryOutput array(
            SqlType element,
            int elementOid,
            int firstSubscript,
            List<@Nullable Object> elements,
            BinaryOutput out) {
        out.int32(elements.isEmpty() ? 0 : 1).int32(0);
        int nullFlag = out.size() - Integer.BYTES;
        out.int32(elementOid);
        if (!elements.isEmpty()) {
            out.int32(elements.size()).int32(firstSubscript);
        }
        for (Object each : elements) {
            if (each == null) {
                out.setInt32(nullFlag, 1);
            }
            write(element, each, out);
        }
        return out;
    }

    private static BinaryOutput row(SqlType type, RowValue row, BinaryOutput out) {
        out.int32(type.fields().size());
        for (int i = 0; i < type.fields().size(); i++) {
            write(type.fieldType(i), row.get(i), out.int32(type.fieldType(i).oid()));
        }
        return out;
    }
}
