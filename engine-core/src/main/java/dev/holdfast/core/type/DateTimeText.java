package dev.holdfast.core.type;

import java.time.LocalDate;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** Prints dates and times in ISO style. */
final class DateTimeText {
    private DateTimeText() {}

    static String formatDate(int date) {
        if (!Times.isFinite(date)) {
            return date > 0 ? "infinity" : "-infinity";
        }
        return withDay(date, "");
    }

    /**
     * Hours are not wrapped and no sign is written, so this also prints the clock part of an
     * interval.
     */
    static String formatTime(long micros) {
        StringBuilder text = new StringBuilder();
        pad(text, micros / Times.MICROS_PER_HOUR, 2).append(':');
        pad(text, micros / Times.MICROS_PER_MINUTE % 60, 2).append(':');
        pad(text, micros / Times.MICROS_PER_SECOND % 60, 2);
        if (micros % Times.MICROS_PER_SECOND != 0) {
            pad(text.append('.'), micros % Times.MICROS_PER_SECOND, 6);
            while (text.charAt(text.length() - 1) == '0') {
                text.setLength(text.length() - 1);
            }
        }
        return text.toString();
    }

    static String formatTimestamp(long timestamp, @Nullable ZoneId zone) {
        if (!Times.isFinite(timestamp)) {
            return timestamp > 0 ? "infinity" : "-infinity";
        }
        long local = zone == null ? timestamp : Times.toLocal(timestamp, zone);
        String clock = " " + formatTime(Math.floorMod(local, Times.MICROS_PER_DAY));
        if (zone != null) {
            clock +=
                    (local < timestamp ? "-" : "+")
                            + formatTime(Math.abs(local - timestamp)).replaceFirst("(:00)+$", "");
        }
        return withDay(Math.floorDiv(local, Times.MICROS_PER_DAY), clock);
    }

    private static String withDay(long epochDay, String clock) {
        LocalDate day = LocalDate.ofEpochDay(epochDay);
        StringBuilder text = new StringBuilder();
        pad(text, day.getYear() > 0 ? day.getYear() : 1 - day.getYear(), 4).append('-');
        pad(text, day.getMonthValue(), 2).append('-');
        return pad(text, day.getDayOfMonth(), 2)
                .append(clock)
                .append(day.getYear() > 0 ? "" : " BC")
                .toString();
    }

    private static StringBuilder pad(StringBuilder text, long number, int width) {
        String digits = Long.toString(Math.abs(number));
        return text.append("0".repeat(Math.max(0, width - digits.length()))).append(digits);
    }
}
