package dev.holdfast.exec.io.detect;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.io.FormOptions.DateOrder;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Dates in any order and with any separators, and with English names for months. */
final class DateNotation extends LocalNotation {
    private static final Pattern SERIAL = Pattern.compile("\\d{1,7}(?:[.,]\\d+)?");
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
        return shape != null && (shape.possibleOrders().size() > 1 || shape.hasShortYear());
    }

    @Override
    String normalize(String text) {
        if (SERIAL.matcher(text).matches()) {
            throw invalid(SqlState.INVALID_DATETIME_FORMAT, text)
                    .withHint(
                            "If this is a spreadsheet's day number, format the column as dates and save it again.");
        }
        DateShape shape = DateShape.of(text);
        if (shape == null || shape.orders().isEmpty()) {
            return requireYearFirst(text);
        }
        List<Integer> date = shape.read(order(shape, text));
        int year = shape.hasShortYear() ? fullYear(date.get(0), text) : date.get(0);
        return Integer.toString(10_000 + year).substring(1)
                + "-"
                + twoDigits(date.get(1))
                + "-"
                + twoDigits(date.get(2))
                + shape.rest();
    }

    private DateOrder order(DateShape shape, String text) {
        Set<DateOrder> possible = shape.possibleOrders();
        DateOrder given = conventions.options.dateOrder();
        if (shape.isOpen() && given != null && shape.orders().contains(given)) {
            possible.retainAll(Set.of(given));
        }
        if (possible.isEmpty()) {
            throw SqlState.DATETIME_FIELD_OVERFLOW.error(
                    "date/time field value out of range: \"" + text + "\"");
        }
        if (!agree(shape, possible)) {
            narrow(shape, possible, text);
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

    /**
     * Asks the column's other dates, then the file's, and then the custom that dots follow the day.
     */
    private void narrow(DateShape shape, Set<DateOrder> possible, String text) {
        possible.retainAll(conventions.evidence().orders(field));
        boolean mixed = possible.isEmpty();
        if (!mixed
                && !agree(shape, possible)
                && !Collections.disjoint(possible, conventions.evidence().sharedOrders())) {
            possible.retainAll(conventions.evidence().sharedOrders());
        }
        if (shape.dotted() && possible.contains(DateOrder.DMY)) {
            possible.remove(DateOrder.MDY);
        }
        if (!agree(shape, possible)) {
            String reason =
                    mixed
                            ? "its column has dates in more than one order"
                            : "nothing in the file shows the order of day and month";
            String orders =
                    shape.possibleOrders().stream()
                            .map(order -> order.name().toLowerCase(Locale.ROOT))
                            .collect(Collectors.joining(" or "));
            String hint = "Give --date-order " + orders + ".";
            boolean needsCentury = shape.hasShortYear() && conventions.options.firstYear() == null;
            throw ambiguous("date", text, reason)
                    .withHint(needsCentury ? hint + " " + CENTURY_HINT : hint);
        }
    }

    private static boolean agree(DateShape shape, Set<DateOrder> orders) {
        return orders.size() == 1 || orders.stream().map(shape::read).distinct().count() == 1;
    }

    private int fullYear(int lastDigits, String text) {
        Integer first = conventions.options.firstYear();
        if (first == null) {
            throw ambiguous("date", text, "its year has two digits").withHint(CENTURY_HINT);
        }
        return first + Math.floorMod(lastDigits - first, 100);
    }

    private static String twoDigits(int number) {
        return number < 10 ? "0" + number : Integer.toString(number);
    }
}
