package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Intervals as text: PostgreSQL's own style, and on input also ISO 8601 durations. */
final class IntervalText {
    private static final String NUMBER = "[+-]?(?:\\d+\\.?\\d*|\\.\\d+)";
    private static final Pattern FIELD =
            Pattern.compile(
                    "\\G[\\s,@]*(?:(?<sign>[+-]?)(?<hours>\\d+):(?<minutes>[0-5]?\\d(?:\\.\\d+)?)(?::(?<seconds>[0-6]?\\d(?:\\.\\d*)?))?"
                            + "|(?<years>[+-]?\\d+)-(?<months>\\d+)|(?<amount>"
                            + NUMBER
                            + ")\\s*(?<unit>[a-z]+)?)");
    private static final Pattern ISO_FIELD = Pattern.compile("\\G(t?)(" + NUMBER + ")([ymwdhs])");

    private final String text;
    private final Set<String> seen = new HashSet<>();
    private BigDecimal months = BigDecimal.ZERO;
    private BigDecimal days = BigDecimal.ZERO;
    private BigDecimal micros = BigDecimal.ZERO;

    private IntervalText(String text) {
        this.text = text;
    }

    static Interval parse(String text, IntervalFields confined) {
        IntervalText sum = new IntervalText(text);
        String lower = text.trim().toLowerCase(Locale.ROOT);
        if (lower.matches("[+-]?infinity")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("infinite intervals are not supported");
        }
        boolean ago = lower.endsWith(" ago");
        String fields = ago ? lower.substring(0, lower.length() - " ago".length()).trim() : lower;
        int end = fields.startsWith("p") ? sum.addIso(fields) : sum.addFields(fields, confined);
        if (end == 0 || end < fields.length()) {
            throw sum.invalid();
        }
        return sum.total(BigDecimal.valueOf(ago ? -1 : 1));
    }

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
                            + DateTimeText.formatTime(Math.abs(interval.micros())));
        }
        return text.toString();
    }

    private int addFields(String fields, IntervalFields confined) {
        int end = 0;
        for (Matcher field = FIELD.matcher(fields); field.find(); end = field.end()) {
            if (field.group("hours") != null) {
                String sign = field.group("sign");
                boolean noHours =
                        (confined == IntervalFields.MINUTE_TO_SECOND
                                        || field.group("minutes").contains("."))
                                && field.group("seconds") == null;
                add(sign + field.group("hours"), noHours ? "minute" : "hour");
                add(sign + field.group("minutes"), noHours ? "second" : "minute");
                if (!noHours) {
                    add(sign + Objects.requireNonNullElse(field.group("seconds"), "0"), "second");
                }
            } else if (field.group("years") != null) {
                add(field.group("years"), "year");
                add(
                        (field.group("years").startsWith("-") ? "-" : "") + field.group("months"),
                        "month");
            } else {
                // A bare number counts days before a clock time, and the last field at the end.
                String implied = field.end() == fields.length() ? confined.lastUnit() : "day";
                add(
                        field.group("amount"),
                        Objects.requireNonNullElse(field.group("unit"), implied));
            }
        }
        return end;
    }

    private int addIso(String fields) {
        int end = 0;
        boolean clock = false;
        for (Matcher field = ISO_FIELD.matcher(fields.substring(1));
                field.find();
                end = field.end() + 1) {
            clock |= !field.group(1).isEmpty();
            add(field.group(2), field.group(3).equals("m") && !clock ? "month" : field.group(3));
        }
        return end;
    }

    private void add(String number, String unit) {
        BigDecimal amount = new BigDecimal(number);
        String name = TimeUnits.find(unit);
        if (name == null || name.equals("quarter") || !seen.add(name)) {
            throw invalid();
        }
        if (name.equals("month")) {
            BigDecimal whole = amount.setScale(0, RoundingMode.DOWN);
            months = months.add(whole);
            addDays(times(amount.subtract(whole), Interval.DAYS_PER_MONTH));
        } else if (name.equals("week") || name.equals("day")) {
            addDays(times(amount, name.equals("week") ? 7 : 1));
        } else if (TimeUnits.months(name) > 0) {
            months =
                    months.add(
                            times(amount, TimeUnits.months(name))
                                    .setScale(0, RoundingMode.HALF_EVEN));
        } else if (TimeUnits.micros(name) > 0) {
            addMicros(amount, TimeUnits.micros(name));
        } else {
            throw invalid();
        }
    }

    private void addDays(BigDecimal amount) {
        BigDecimal whole = amount.setScale(0, RoundingMode.DOWN);
        days = days.add(whole);
        addMicros(amount.subtract(whole), Times.MICROS_PER_DAY);
    }

    private void addMicros(BigDecimal amount, long unit) {
        micros = micros.add(times(amount, unit).setScale(0, RoundingMode.HALF_EVEN));
    }

    private static BigDecimal times(BigDecimal amount, long factor) {
        return amount.multiply(BigDecimal.valueOf(factor));
    }

    private Interval total(BigDecimal sign) {
        try {
            return new Interval(
                    months.multiply(sign).intValueExact(),
                    days.multiply(sign).intValueExact(),
                    micros.multiply(sign).longValueExact());
        } catch (ArithmeticException e) {
            throw SqlState.INTERVAL_FIELD_OVERFLOW.error(
                    "interval field value out of range: \"" + text + "\"");
        }
    }

    private SqlException invalid() {
        return SqlState.INVALID_DATETIME_FORMAT.error(
                "invalid input syntax for type interval: \"" + text + "\"");
    }
}
