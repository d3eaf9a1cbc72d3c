package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.io.RowFault;
import dev.holdfast.exec.io.Utf8;
import dev.holdfast.exec.io.Words;
import java.time.ZoneId;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses one field of each row into a vector. */
final class ColumnParser {
    /**
     * With no more digits than this, both terms of a division are exact doubles, so it rounds
     * correctly.
     */
    private static final int EXACT_DOUBLE_DIGITS = 15;

    private static final int SHORT_TEXT_BYTES = 256;

    private final FileColumn column;
    private final int place;

    /** The marks with which a field may stand for NULL or a default. */
    private final int absentMarks;

    private final SqlType type;
    private final TypeKind kind;
    private final ValueNotation notation;
    private final ZoneId zone;
    private final String nullText;
    private final boolean takesUsualForm;

    ColumnParser(FileColumn column, String nullText, ZoneId zone) {
        this.column = column;
        this.place = column.field();
        this.absentMarks = column.quotedNull() ? -1 : ~Records.QUOTED;
        this.type = column.parsedType();
        this.kind = type.kind();
        this.notation = column.notation();
        this.zone = zone;
        this.nullText = nullText;
        this.takesUsualForm = notation.takesUsualForm();
    }

    /**
     * A value that is missing or refused becomes NULL, as does one that is added to {@code
     * defaults}. The commonest types have small loops of their own, which the JIT compiles early.
     * They leave all that is unusual to {@link #parseRow}.
     */
    void parse(Records records, Vector into, List<RowFault> faults, BitSet defaults) {
        into.reserve(records.size);
        if (kind == TypeKind.TEXT) {
            Bits.fill(into.validityAddress(), 0, records.size, true);
            for (int row = copyPlain(records, into, 0);
                    row < records.size;
                    row = copyPlain(records, into, row + 1)) {
                parseRow(records, row, into, faults, defaults);
            }
        } else if (takesUsualForm && parseNumbers(records)) {
            for (int first = 0; first < records.size; first += Long.SIZE) {
                int count = Math.min(Long.SIZE, records.size - first);
                long declined = ~store(records.numbers, first, count, into) & Bits.lowMask(count);
                for (; declined != 0; declined &= declined - 1) {
                    parseRow(
                            records,
                            first + Long.numberOfTrailingZeros(declined),
                            into,
                            faults,
                            defaults);
                }
            }
        } else {
            for (int row = 0; row < records.size; row++) {
                parseRow(records, row, into, faults, defaults);
            }
        }
    }

    /** Fills {@link Records#numbers}, if the type has a loop for that. */
    private boolean parseNumbers(Records records) {
        if (records.numbers.length < records.size) {
            records.numbers = new long[records.lines.length];
        }
        if (kind.isInteger()) {
            parseIntegers(records, Bits.lowMask(type.layout().width() * Byte.SIZE - 1));
        } else if (kind == TypeKind.DATE) {
            parseDates(records);
        } else if (type.isScaledLong()) {
            parseDecimals(records, type.precision(), type.scale());
        } else {
            return false;
        }
        return true;
    }

    private void parseIntegers(Records records, long max) {
        for (int row = 0; row < records.size; row++) {
            int field = valueField(records, row);
            records.numbers[row] =
                    field < 0
                            ? FastValues.DECLINED
                            : FastValues.integer(
                                    records.data, records.starts[field], records.ends[field], max);
        }
    }

    private void parseDates(Records records) {
        for (int row = 0; row < records.size; row++) {
            int field = valueField(records, row);
            records.numbers[row] =
                    field < 0
                            ? FastValues.DECLINED
                            : FastValues.date(
                                    records.data, records.starts[field], records.ends[field]);
        }
    }

    private void parseDecimals(Records records, int precision, int scale) {
        for (int row = 0; row < records.size; row++) {
            int field = valueField(records, row);
            records.numbers[row] =
                    field < 0
                            ? FastValues.DECLINED
                            : decimal(
                                    records.data,
                                    records.starts[field],
                                    records.ends[field],
                                    precision,
                                    scale);
        }
    }

    /** The column's field in a row, or -1 if it is missing or may stand for no value. */
    private int valueField(Records records, int row) {
        int field = records.firstFields[row] + place;
        return field < records.firstFields[row + 1] && (records.marks[field] & absentMarks) == 0
                ? field
                : -1;
    }

    /** Writes a word's worth of rows, and returns a bit for each that has a value. */
    private static long store(long[] numbers, int first, int count, Vector into) {
        int width = into.layout().width();
        long to = into.valuesAddress() + (long) first * width;
        long valid = 0;
        for (int i = 0; i < count; i++, to += width) {
            long number = numbers[first + i];
            long other = number ^ FastValues.DECLINED;
            valid |= (other | -other) >>> 63 << i;
            if (width == Long.BYTES) {
                Memory.putLong(to, number & -(valid >>> i));
            } else if (width == Integer.BYTES) {
                Memory.putInt(to, (int) number);
            } else {
                Memory.putShort(to, (short) number);
            }
        }
        Bits.putWord(into.validityAddress(), first >>> 6, valid);
        return valid;
    }

    /**
     * Copies short texts of plain ASCII, whose validity bits are set. Returns the first row that
     * has none.
     */
    private int copyPlain(Records records, Vector into, int from) {
        if (!notation.keepsText(false)) {
            return from;
        }
        byte[] data = records.data;
        int used = into.offset(from);
        for (int row = from; row < records.size; row++) {
            int field = valueField(records, row);
            int length = field < 0 ? 0 : records.ends[field] - records.starts[field];
            if (length == 0 || length > SHORT_TEXT_BYTES) {
                return row;
            }
            into.reserveBytes((long) used + length + Long.BYTES);
            if (!Words.copyPlain(data, records.starts[field], length, into.bytesAddress() + used)) {
                return row;
            }
            used += length;
            Memory.putInt(into.valuesAddress() + (row + 1L) * Integer.BYTES, used);
        }
        return records.size;
    }

    private void parseRow(
            Records records, int row, Vector into, List<RowFault> faults, BitSet defaults) {
        int field = records.firstFields[row] + place;
        if (field >= records.firstFields[row + 1]) {
            into.setNull(row);
        } else if (records.marks[field] != 0 && isAbsent(records, field)) {
            into.setNull(row);
            if (records.marks[field] == Records.DEFAULT) {
                defaults.set(row);
            }
        } else if (!parseFast(
                records.data, records.starts[field], records.ends[field], into, row)) {
            parseInFull(records, field, into, row, faults);
        }
    }

    private boolean isAbsent(Records records, int field) {
        return switch (records.marks[field]) {
            case Records.NULL -> !column.neverNull();
            case Records.QUOTED -> column.quotedNull() && records.text(field).equals(nullText);
            default -> true;
        };
    }

    private boolean parseFast(byte[] data, int start, int end, Vector into, int row) {
        if (kind == TypeKind.TEXT) {
            return copyAscii(data, start, end, into, row);
        }
        if (start == end || !takesUsualForm) {
            return false;
        }
        if (kind == TypeKind.DOUBLE) {
            return parseDouble(data, start, end, into, row);
        }
        long value =
                switch (kind) {
                    case BOOLEAN -> FastValues.truth(data, start, end);
                    case SMALLINT -> FastValues.integer(data, start, end, Short.MAX_VALUE);
                    case INTEGER -> FastValues.integer(data, start, end, Integer.MAX_VALUE);
                    case BIGINT -> FastValues.integer(data, start, end, Long.MAX_VALUE);
                    case NUMERIC ->
                            type.isScaledLong()
                                    ? decimal(data, start, end, type.precision(), type.scale())
                                    : FastValues.DECLINED;
                    case DATE -> FastValues.date(data, start, end);
                    case TIME -> FastValues.time(data, start, end);
                    case TIMESTAMP -> FastValues.timestamp(data, start, end);
                    case TIMESTAMPTZ -> FastValues.instant(data, start, end, zone);
                    default -> FastValues.DECLINED;
                };
        if (value == FastValues.DECLINED) {
            return false;
        }
        if (kind == TypeKind.BOOLEAN) {
            into.setBoolean(row, value != 0);
        } else {
            into.setLong(row, value);
        }
        return true;
    }

    private boolean copyAscii(byte[] data, int start, int end, Vector into, int row) {
        if (!Words.isPlain(data, start, end) || !notation.keepsText(start == end)) {
            return false;
        }
        Memory.copy(data, start, into.openBytes(row, end - start), end - start);
        return true;
    }

    private long decimal(byte[] data, int start, int end, int precision, int scale) {
        // If another full stop comes before this one, the digits around it will not parse.
        int usual = end - scale - 1;
        int point =
                usual > start && data[usual] == '.' ? usual : FastValues.point(data, start, end);
        int first = data[start] == '-' ? start + 1 : start;
        long units = FastValues.scaled(data, start, point, end, precision, scale);
        return units == FastValues.DECLINED
                        || point == end
                        || notation.takesPoint(
                                end - point == 4 && point - first <= 3 && data[first] != '0')
                ? units
                : FastValues.DECLINED;
    }

    private boolean parseDouble(byte[] data, int start, int end, Vector into, int row) {
        int places = Math.max(0, end - FastValues.point(data, start, end) - 1);
        long units = decimal(data, start, end, EXACT_DOUBLE_DIGITS, places);
        if (units == FastValues.DECLINED) {
            return false;
        }
        into.setDouble(
                row,
                Math.copySign(
                        (double) units / Numerics.powerOfTen(places), data[start] == '-' ? -1 : 1));
        return true;
    }

    private void parseInFull(
            Records records, int field, Vector into, int row, List<RowFault> faults) {
        int start = records.starts[field];
        int length = records.ends[field] - start;
        try {
            Utf8.require(records.data, start, start + length);
            if (kind == TypeKind.TEXT && notation.keepsText(length == 0)) {
                Memory.copy(records.data, start, into.openBytes(row, length), length);
            } else {
                into.set(row, valueOf(records.text(field)));
            }
        } catch (SqlException e) {
            if (e.state() == SqlState.BAD_COPY_FILE_FORMAT) {
                if (e.detail() != null) {
                    // Looking through the file for evidence met a fault, which has a place of its
                    // own.
                    throw e;
                }
                // The field of a ragged row may be another column's, and says nothing about this
                // one.
                if (faults.stream().anyMatch(f -> f.index() == row && f.column() == null)) {
                    into.setNull(row);
                    return;
                }
                String name = column.column().name();
                throw e.withName(name)
                        .withDetail(
                                "It is in column \""
                                        + name
                                        + "\" on line "
                                        + records.line(row)
                                        + ".");
            }
            // A value that PostgreSQL takes and Holdfast does not, such as a numeric NaN, is its
            // row's fault too.
            if (!e.blamesValue()
                    && !e.state().code().startsWith("22")
                    && e.state() != SqlState.FEATURE_NOT_SUPPORTED
                    && e.state() != SqlState.STATEMENT_TOO_COMPLEX) {
                throw e;
            }
            into.setNull(row);
            String text = records.text(field);
            faults.add(
                    new RowFault(
                            row,
                            column.column(),
                            text,
                            e.hint() == null ? e.withHint(notation.hint(text)) : e));
        }
    }

    private @Nullable Object valueOf(String written) {
        String text = notation.canonical(written);
        if (text == null) {
            return null;
        }
        try {
            Object value = ValueText.parse(type, text, zone);
            return type.isScaledLong()
                    ? Casts.convert(value, SqlType.NUMERIC, type, false, zone)
                    : value;
        } catch (SqlException e) {
            throw e.blamesValue()
                    ? e
                    : e.state()
                            .error(e.getMessage().replace('"' + text + '"', '"' + written + '"'))
                            .withDetail(e.detail())
                            .withHint(e.hint());
        }
    }
}
