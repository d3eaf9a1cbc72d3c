package dev.holdfast.core.type;

import java.util.StringJoiner;

/** Prints intervals in PostgreSQL's own style. */
final class IntervalText {
    private IntervalText() {}

    static String format(Interval interval) {
        StringJoiner text = new StringJoiner(" ");
        int[] amounts = {interval.months() / 12, interval.months() % 12, interval.days()};
        String[] units = {" year", " mon", " day"};
        boolean afterNegative = false;
        for (int i = 0; i < amounts.length; i++) {
            if (amounts[i] != 0) {
                text.add(
                        (afterNegative && amounts[i] > 0 ? "+" : "")
                                + amounts[i]
                                + units[i]
                                + (amounts[i] == 1 ? "" : "s"));
                afterNegative = amounts[i] < 0;
            }
        }
        if (interval.micros() != 0 || text.length() == 0) {
            text.add(
                    (interval.micros() < 0 ? "-" : afterNegative ? "+" : "")
                            + DateTimeText.formatTime(interval.micros()));
        }
        return text.toString();
    }
}
