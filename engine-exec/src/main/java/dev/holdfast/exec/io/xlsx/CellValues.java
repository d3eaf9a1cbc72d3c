package dev.holdfast.exec.io.xlsx;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.rule.OffendingRow;
import dev.holdfast.exec.io.ByteSource;
import dev.holdfast.exec.io.FormOptions;
import dev.holdfast.exec.io.ReadContext;
import dev.holdfast.exec.io.csv.CellRow;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;

/** Gives each cell to its column as text in PostgreSQL's form. */
final class CellValues {
    /** Excel shows no more digits than these, and the rest are those of a binary fraction. */
    private static final MathContext SHOWN_DIGITS = new MathContext(15);

    private static final long MILLIS_PER_DAY = 86_400_000;
    private static final int MAX_DAYS = 2_958_466;
    private static final int MAX_NUMBER_LENGTH = 400;

    /** Excel counts a 29 February 1900, which never was. */
    private static final int FALSE_LEAP_DAY = 60;

    private static final LocalDate EPOCH_1900 = LocalDate.of(1899, 12, 30);
    private static final LocalDate EPOCH_1904 = LocalDate.of(1904, 1, 1);

    private final boolean from1904;

    /** Whether the user has said that plain numbers may be days. The workbook knows their epoch. */
    private final boolean readsSerials;

    private final SharedStrings strings = new SharedStrings();
    private List<NumberStyle> styles = List.of();

    CellValues(Workbook book, FormOptions options, ReadContext context) throws IOException {
        this.readsSerials = options.dateSerial() != null;
        this.from1904 = book.from1904;
        ByteSource.closeWith(context.arena(), strings);
        String part = book.partOfType("sharedStrings");
        // Some writers list the part though they have no strings for it.
        if (part != null && book.parts.has(part)) {
            try (XmlPart xml = book.parts.read(part)) {
                strings.read(xml, context);
            }
        }
        part = book.partOfType("styles");
        if (part != null) {
            try (XmlPart xml = book.parts.read(part)) {
                styles = NumberStyle.read(xml);
            }
        }
    }

    /** The cell with its shared string looked up. */
    Cell resolve(Cell cell) throws IOException {
        return cell.kind() == Cell.Kind.SHARED
                ? new Cell(cell.column(), Cell.Kind.STRING, strings.get(cell.value()), cell.style())
                : cell;
    }

    /** Takes a cell that is resolved. */
    void give(Cell cell, long number, ColumnDef column, CellRow row, int field) throws IOException {
        TypeKind kind = column.type().kind();
        String value = cell.value();
        try {
            switch (cell.kind()) {
                case STRING, SHARED -> {
                    String text = ValueText.checkedText(withPlainSpaces(value, column.type()));
                    if (!text.isEmpty()) {
                        row.setString(field, text);
                    }
                }
                case NUMBER -> row.set(field, numberText(cell, number, kind));
                case BOOLEAN ->
                        row.set(
                                field,
                                value.equals("1") ? "true" : value.equals("0") ? "false" : value);
                case ISO_DATE -> row.set(field, value);
                case ERROR ->
                        throw bad(cell, number, "has the error " + OffendingRow.shorten(value));
                case NO_RESULT ->
                        throw bad(cell, number, "has a formula whose result is not stored")
                                .withHint(
                                        "Open the workbook in a spreadsheet program, and save it again.");
            }
        } catch (SqlException e) {
            row.refuse(field, value, e);
        }
    }

    /**
     * Numbers and dates often have no-break spaces. Inside a value that holds text, they are data.
     */
    private static String withPlainSpaces(String value, SqlType type) {
        TypeKind kind = type.kind();
        if (kind.isText()) {
            return value;
        }
        String plain = value.replace('\u00A0', ' ');
        boolean holdsText =
                kind.isJson() || type.isArray() || kind == TypeKind.ENUM || kind == TypeKind.BYTEA;
        if (!holdsText) {
            return plain.strip();
        }
        int start = plain.length() - plain.stripLeading().length();
        return value.substring(start, start + plain.strip().length());
    }

    private String numberText(Cell cell, long row, TypeKind kind) throws IOException {
        if (cell.style() != 0 && (cell.style() < 0 || cell.style() >= styles.size())) {
            throw new IOException(
                    "cell " + cell.address(row) + " has a style that the workbook lacks");
        }
        NumberStyle style = styles.isEmpty() ? NumberStyle.GENERAL : styles.get(cell.style());
        BigDecimal number = parse(cell, row);
        if (style.kind() != NumberStyle.Kind.NUMBER) {
            return timeText(cell, row, number.doubleValue(), style.kind(), kind);
        }
        if (kind == TypeKind.DATE
                || kind == TypeKind.TIME
                || kind == TypeKind.TIMESTAMP
                || kind == TypeKind.TIMESTAMPTZ
                || kind == TypeKind.INTERVAL) {
            if (readsSerials) {
                return timeText(
                        cell,
                        row,
                        number.doubleValue(),
                        kind == TypeKind.INTERVAL
                                ? NumberStyle.Kind.ELAPSED
                                : NumberStyle.Kind.DATE,
                        kind);
            }
            throw bad(cell, row, "has a number that is not formatted as a date or a time")
                    .withHint(
                            "If it counts days, give --date-serial "
                                    + (from1904 ? 1904 : 1900)
                                    + ".");
        }
        if (kind == TypeKind.DOUBLE || kind == TypeKind.REAL) {
            return number.toString();
        }
        BigDecimal exact = number.stripTrailingZeros();
        String text =
                (exact.scale() <= 0 ? exact : exact.round(SHOWN_DIGITS).stripTrailingZeros())
                        .toPlainString();
        return kind.isText() && exact.scale() <= 0 && exact.signum() >= 0
                ? "0".repeat(Math.max(0, style.digits() - text.length())) + text
                : text;
    }

    private static BigDecimal parse(Cell cell, long row) {
        try {
            BigDecimal number =
                    cell.value().length() > MAX_NUMBER_LENGTH
                            ? null
                            : new BigDecimal(cell.value().strip());
            if (number != null
                    && number.scale() > -MAX_NUMBER_LENGTH
                    && number.scale() < MAX_NUMBER_LENGTH) {
                return number;
            }
        } catch (NumberFormatException e) {
            // It is refused like a number that no cell can hold.
        }
        throw bad(cell, row, "has no valid number");
    }

    /** Rounds to milliseconds, which is all that a count of days in a double holds for certain. */
    private String timeText(
            Cell cell, long row, double days, NumberStyle.Kind style, TypeKind kind) {
        if (!(Math.abs(days) < MAX_DAYS)) {
            throw bad(cell, row, "has a date that is out of range");
        }
        long millis = Math.round(days * MILLIS_PER_DAY);
        long day = Math.floorDiv(millis, MILLIS_PER_DAY);
        boolean wantsDate =
                kind == TypeKind.DATE || kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ;
        // A workbook that counts from 1904 shows a negative time as -2:00. It is not 22:00 of the
        // day before.
        boolean negativeTime = millis < 0 && from1904;
        boolean isSpan =
                style == NumberStyle.Kind.ELAPSED
                        || (style == NumberStyle.Kind.TIME
                                && (kind == TypeKind.INTERVAL || negativeTime));
        if (isSpan || (day == 0 && (style == NumberStyle.Kind.TIME || !from1904))) {
            if (wantsDate) {
                throw bad(cell, row, "has a time and no date");
            }
            if (millis < 0 && kind == TypeKind.TIME) {
                throw bad(cell, row, "has a negative time");
            }
            return (millis < 0 ? "-" : "") + clock(Math.abs(millis));
        }
        if (!from1904 && day == FALSE_LEAP_DAY) {
            throw bad(cell, row, "has 29 February 1900, which is no date");
        }
        // Excel has no negative days. Other writers count them back from 30 December 1899.
        LocalDate date =
                from1904
                        ? EPOCH_1904.plusDays(day)
                        : EPOCH_1900.plusDays(day > 0 && day < FALSE_LEAP_DAY ? day + 1 : day);
        if (date.getYear() < 1 || date.getYear() > 9999) {
            throw bad(cell, row, "has a date that is out of range");
        }
        long time = Math.floorMod(millis, MILLIS_PER_DAY);
        return time == 0 && kind != TypeKind.TIME ? date.toString() : date + " " + clock(time);
    }

    private static String clock(long millis) {
        Duration span = Duration.ofMillis(millis);
        String fraction =
                span.toMillisPart() == 0
                        ? ""
                        : "." + Integer.toString(1000 + span.toMillisPart()).substring(1);
        return twoDigits(span.toHours())
                + ":"
                + twoDigits(span.toMinutesPart())
                + ":"
                + twoDigits(span.toSecondsPart())
                + fraction;
    }

    private static String twoDigits(long number) {
        return (number < 10 ? "0" : "") + number;
    }

    private static SqlException bad(Cell cell, long row, String what) {
        return SqlState.INVALID_TEXT_REPRESENTATION.error("cell " + cell.address(row) + " " + what);
    }
}
