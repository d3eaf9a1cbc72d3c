package dev.holdfast.exec.io.csv;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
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

    private final FileColumn column;
    private final SqlType type;
    private final TypeKind kind;
    private final ValueNotation notation;
    private final ZoneId zone;
    private final String nullText;
    private final boolean takesUsualForm;

    ColumnParser(FileColumn column, String nullText, ZoneId zone) {
        this.column = column;
        this.type = column.parsedType();
        this.kind = type.kind();
        this.notation = column.notation();
        this.zone = zone;
        this.nullText = nullText;
        this.takesUsualForm = notation.takesUsualForm();
    }

    /**
     * A value that is missing or refused becomes NULL, as does one that is added to {@code
     * defaults}.
     */
    void parse(Records records, Vector into, List<RowFault> faults, BitSet defaults) {
        into.reserve(records.size);
        for (int row = 0; row < records.size; row++) {
            int field = records.firstFields[row] + column.field();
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
        int point = FastValues.point(data, start, end);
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
                throw e.withDetail(
                        "It is in column \"" + name + "\" on line " + records.line(row) + ".");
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
