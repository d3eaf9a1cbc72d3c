package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.io.FormOptions.DateOrder;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Dates in any order and with any separators, and with English names for months. */
final class DateNotation extends LocalNotation {
    private static final Pattern SERIAL = Pattern.compile("\\d{1,7}(?:[.,]\\d+)?");
    private static final long MILLIS_PER_DAY = 86_400_000;
    private static final int COPY_FIRST_YEAR = 1970;
    private static final String CENTURY_HINT =
            "--first-year 1950 reads 50 to 99 as 1950 to 1999, and 00 to 49 as 2000 to 2049.";

    DateNotation(FileConventions conventions, int field, ColumnDef column) {
        super(conventions, field, column);
    }

    static boolean applies(TypeKind kind) {
        return kind == TypeKind.DATE || kind == TypeKind.TIMESTAMP || kind == TypeKind.TIMESTAMPTZ;
    }

    @Override
    boolean isAmbiguous(String text) {
        DateShape shape = DateShape.of(text);
        return SERIAL.matcher(text).matches()
                || (shape != null && (shape.possibleOrders().size() > 1 || shape.hasShortYear()));
    }

    @Override
    String normalize(String written) {
        boolean strict = conventions.options.strict();
        Integer epoch = conventions.options.dateSerial();
        if (epoch != null && SERIAL.matcher(written).matches()) {
            return ofSerial(written, epoch);
        }
        if (!strict && SERIAL.matcher(written).matches()) {
            throw invalid(SqlState.INVALID_DATETIME_FORMAT, written)
                    .withHint(
                            "If this is a spreadsheet's day number, give --date-serial 1900, or 1904 if its workbook counts from that year.");
        }
        String text = strict ? written : PrintedTimestamps.standardize(written);
        if (!text.equals(written)) {
            note("timestamps as a program prints them");
        }
        DateShape shape = DateShape.of(text, conventions.options.dateOrder() == DateOrder.YMD);
        if (shape == null || shape.orders().isEmpty()) {
            return requireYearFirst(text);
        }
        if (strict && !shape.hasShortYear() && conventions.options.dateOrder() == null) {
            return text;
        }
        List<Integer> date = shape.read(order(shape, written));
        int year = shape.hasShortYear() ? fullYear(date.get(0), written) : date.get(0);
        return Integer.toString(10_000 + year).substring(1)
                + "-"
                + twoDigits(date.get(1))
                + "-"
                + twoDigits(date.get(2))
                + shape.rest();
    }

    /** The 1900 system starts at 1, and counts a 29 February 1900 that never was. */
    private String ofSerial(String text, int epoch) {
        long millis = Math.round(Double.parseDouble(text.replace(',', '.')) * MILLIS_PER_DAY);
        long day = millis / MILLIS_PER_DAY;
        LocalDate start =
                epoch == 1904
                        ? LocalDate.of(1904, 1, 1)
                        : LocalDate.of(1899, 12, day < 60 ? 31 : 30);
        LocalDate date = start.plusDays(day);
        if ((epoch == 1900 && (day == 0 || day == 60)) || date.getYear() > 9999) {
            throw outOfOrder(text);
        }
        long time = millis % MILLIS_PER_DAY;
        return time == 0 ? date.toString() : date + " " + LocalTime.ofNanoOfDay(time * 1_000_000);
    }

    private DateOrder order(DateShape shape, String text) {
        Set<DateOrder> possible = shape.possibleOrders();
        DateOrder given = conventions.options.dateOrder();
        if (given == null && conventions.options.strict()) {
            given = DateOrder.MDY;
        }
        if (shape.isOpen() && given != null && !possible.isEmpty()) {
            if (!possible.contains(given)) {
                throw outOfOrder(text)
                        .withDetail("It is not a date in the order " + name(given) + ".");
            }
            return given;
        }
        if (possible.isEmpty()) {
            throw outOfOrder(text);
        }
        if (!shape.isOneDay(possible)) {
            narrow(shape, possible, text);
        } else if (shape.isOpen()) {
            requireCompany(possible, text);
        }
        DateOrder order = possible.iterator().next();
        if (shape.isOpen() && possible.size() == 1) {
            note(
                    "dates with the "
                            + switch (order) {
                                case DMY -> "day";
                                case MDY -> "month";
                                case YMD -> "year";
                            }
                            + " first");
        }
        return order;
    }

    /** Refuses a date that is not in the order of most others in its column. */
    private void requireCompany(Set<DateOrder> possible, String text) {
        DateEvidence own = conventions.evidence().column(field).dates;
        if (!own.isContradictory()) {
            return;
        }
        long fewest =
                possible.stream()
                        .mapToLong(order -> own.against(order).count())
                        .min()
                        .orElseThrow();
        for (DateOrder other : EnumSet.complementOf(EnumSet.copyOf(possible))) {
            if (own.against(other).count() <= fewest) {
                throw outOfOrder(text)
                        .withDetail(
                                "Its column has dates in another order, such as "
                                        + own.against(possible.iterator().next()).first()
                                        + ".")
                        .withHint("Name the order with --date-order.");
            }
        }
    }

    /**
     * Asks the column's other dates, then the file's, and then the custom that dots follow the day.
     * A column overrules the rest of the file only with as many witnesses as ambiguous dates, and
     * so do dates that go against the custom.
     */
    private void narrow(DateShape shape, Set<DateOrder> possible, String text) {
        DateEvidence own = conventions.evidence().column(field).dates;
        DateEvidence file = conventions.evidence().file.dates;
        if (!own.isContradictory()) {
            possible.removeIf(
                    order ->
                            (file.isContradictory() || (shape.dotted() && order == DateOrder.DMY))
                                    ? own.firmlyRulesOut(order)
                                            || (file.firmlyRulesOut(order)
                                                    && !file.isContradictory())
                                    : own.rulesOut(order) || file.rulesOut(order));
            if (shape.dotted()
                    && possible.contains(DateOrder.DMY)
                    && !own.against(DateOrder.DMY).any()) {
                possible.remove(DateOrder.MDY);
            }
            if (shape.isOneDay(possible)) {
                return;
            }
        }
        String orders =
                shape.possibleOrders().stream()
                        .map(DateNotation::name)
                        .collect(Collectors.joining(" or "));
        String hint = "Give --date-order " + orders + ".";
        boolean needsCentury = shape.hasShortYear() && conventions.options.firstYear() == null;
        throw ambiguous("date", text, doubt(own.isContradictory() ? own : file, possible))
                .withHint(needsCentury ? hint + " " + CENTURY_HINT : hint);
    }

    private static String doubt(DateEvidence dates, Set<DateOrder> possible) {
        if (dates.isContradictory()) {
            return dates.contradiction();
        }
        return possible.stream()
                .map(dates::against)
                .filter(Witnesses::any)
                .findFirst()
                .map(
                        few ->
                                "too few dates, such as "
                                        + few.first()
                                        + ", show the order of day and month")
                .orElse("nothing in the file shows the order of day and month");
    }

    private static SqlException outOfOrder(String text) {
        return SqlState.DATETIME_FIELD_OVERFLOW.error(
                "date/time field value out of range: \"" + text + "\"");
    }

    private static String name(DateOrder order) {
        return order.name().toLowerCase(Locale.ROOT);
    }

    private int fullYear(int lastDigits, String text) {
        Integer first = conventions.options.firstYear();
        if (first == null && conventions.options.strict()) {
            first = COPY_FIRST_YEAR;
        }
        if (first == null) {
            throw ambiguous("date", text, "its year has two digits").withHint(CENTURY_HINT);
        }
        return first + Math.floorMod(lastDigits - first, 100);
    }

    private static String twoDigits(int number) {
        return number < 10 ? "0" + number : Integer.toString(number);
    }
}
