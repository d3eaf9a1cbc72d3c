package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.FormOptions.DateOrder;
import java.time.Month;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A date that is not written in the order of ISO 8601, or not with its separators.
 *
 * @param parts its three fields as written, with a month's name as its number
 * @param orders those in which its form allows them to be
 * @param rest what follows it, such as a time
 */
record DateShape(List<String> parts, Set<DateOrder> orders, boolean dotted, String rest) {
    private static final String PART = "(\\d{1,4}+|[a-z]{3,9}+)(?:st|nd|rd|th)?";
    private static final String GAP = "((?:[-/.,] ?| of | )|(?<=\\d)(?=[a-z])|(?<=[a-z])(?=\\d))";
    private static final Pattern DATE =
            Pattern.compile(
                    "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\\.?,? )?"
                            + PART
                            + GAP
                            + PART
                            + GAP
                            + "(\\d{1,4}+)\\.?(?:(?:,? (?:at )?|t)(.*))?",
                    Pattern.CASE_INSENSITIVE);

    static @Nullable DateShape of(String text) {
        return of(text, false);
    }

    /** Whether it starts as a date of ISO 8601 does, and so says nothing about any other. */
    static boolean startsWithYear(String text) {
        return text.length() > 7 && text.charAt(4) == '-' && text.charAt(7) == '-';
    }

    /** {@code yearFirst} says that 15-Mar-24 is in 2015. */
    static @Nullable DateShape of(String text, boolean yearFirst) {
        Matcher date = DATE.matcher(text);
        if (!date.matches()) {
            return null;
        }
        List<String> parts = new ArrayList<>(List.of(date.group(1), date.group(3), date.group(5)));
        Set<DateOrder> orders = EnumSet.allOf(DateOrder.class);
        for (int i = 0; i < 2; i++) {
            String word = parts.get(i).toUpperCase(Locale.ROOT);
            if (Character.isLetter(word.charAt(0))) {
                parts.set(i, Integer.toString(monthNumber(word)));
                // 15-Mar-24 is how spreadsheets write a day first; nobody puts a year of two digits
                // there.
                orders.retainAll(
                        Set.of(
                                i == 0
                                        ? DateOrder.MDY
                                        : parts.get(0).length() == 4
                                                        || (yearFirst && parts.get(2).length() < 4)
                                                ? DateOrder.YMD
                                                : DateOrder.DMY));
            }
        }
        orders.removeIf(order -> !fits(parts, order));
        return new DateShape(
                parts,
                orders,
                date.group(2).startsWith("."),
                date.group(6) == null ? "" : " " + date.group(6));
    }

    /**
     * Whether its form leaves the order open, so that its values say something about the column.
     */
    boolean isOpen() {
        return orders.size() > 1;
    }

    /** The orders in which its month and its day are in range. */
    Set<DateOrder> possibleOrders() {
        Set<DateOrder> possible = EnumSet.noneOf(DateOrder.class);
        for (DateOrder order : orders) {
            int month = Integer.parseInt(part(parts, order, 'M'));
            int day = Integer.parseInt(part(parts, order, 'D'));
            if (month >= 1 && month <= 12 && day >= 1 && day <= Month.of(month).maxLength()) {
                possible.add(order);
            }
        }
        return possible;
    }

    /** The year, the month and the day in an order. */
    List<Integer> read(DateOrder order) {
        return "YMD"
                .chars()
                .mapToObj(letter -> Integer.parseInt(part(parts, order, letter)))
                .toList();
    }

    /** Whether some orders all read it as the same day. */
    boolean isOneDay(Set<DateOrder> among) {
        return among.size() == 1 || among.stream().map(this::read).distinct().count() == 1;
    }

    boolean hasShortYear() {
        return parts.get(0).length() < 4 && parts.get(2).length() < 4;
    }

    /** 0 if no month's name starts so. */
    private static int monthNumber(String word) {
        for (Month month : Month.values()) {
            if (month.name().startsWith(word)) {
                return month.getValue();
            }
        }
        return 0;
    }

    private static boolean fits(List<String> parts, DateOrder order) {
        int year = part(parts, order, 'Y').length();
        return (year == 2 || year == 4)
                && part(parts, order, 'M').length() <= 2
                && part(parts, order, 'D').length() <= 2;
    }

    private static String part(List<String> parts, DateOrder order, int letter) {
        return parts.get(order.name().indexOf(letter));
    }
}
