package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Locale;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Intervals as text: PostgreSQL's own style, and on input also ISO 8601 durations. */
final class IntervalText {
    private static final String NUMBER = "[+-]?(?:\\d+\\.?\\d*|\\.\\d+)";
    private static final Pattern FIELD =
            Pattern.compile(
                    "\\G[\\s,@]*(?:(?<sign>[+-]?)(?<hours>\\d+):(?<minutes>[0-5]?\\d)(?::(?<seconds>[0-6]?\\d(?:\\.\\d*)?))?"
                            + "|(?<years>[+-]?\\d+)-(?<months>\\d+)|(?<amount>"
                            + NUMBER
                            + ")\\s*(?<unit>[a-z]+)?)");
    private static final Pattern ISO_FIELD = Pattern.compile("\\G(t?)(" + NUMBER + ")([ymwdhs])");

    private final String text;
    private BigDecimal months = BigDecimal.ZERO;
    private BigDecimal days = BigDecimal.ZERO;
    private BigDecimal micros = BigDecimal.ZERO;

    private IntervalText(String text) {
        this.text = text;
    }

    static Interval parse(String text, IntervalFields confined) {
        IntervalText sum = new IntervalText(text);
        String lower = text.trim().toLowerCase(Locale.ROOT);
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
                        confined == IntervalFields.MINUTE_TO_SECOND
                                && field.group("seconds") == null;
                add(sign + field.group("hours"), noHours ? "minute" : "hour");
                add(sign + field.group("minutes"), noHours ? "second" : "minute");
                add(sign + Objects.requireNonNullElse(field.group("seconds"), "0"), "second");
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
        switch (unit) {
            case "millennium", "millennia", "millenniums", "mil", "mils" -> addYears(amount, 1000);
            case "century", "centuries", "cent", "c" -> addYears(amount, 100);
            case "decade", "decades", "dec", "decs" -> addYears(amount, 10);
            case "year", "years", "yr", "yrs", "y" -> addYears(amount, 1);
            case "month", "months", "mon", "mons" -> {
                BigDecimal whole = amount.setScale(0, RoundingMode.DOWN);
                months = months.add(whole);
                addDays(times(amount.subtract(whole), Interval.DAYS_PER_MONTH));
            }
            case "week", "weeks", "w" -> addDays(times(amount, 7));
            case "day", "days", "d" -> addDays(amount);
            case "hour", "hours", "hr", "hrs", "h" -> addMicros(amount, Times.MICROS_PER_HOUR);
            case "minute", "minutes", "min", "mins", "m" ->
                    addMicros(amount, Times.MICROS_PER_MINUTE);
            case "second", "seconds", "sec", "secs", "s" ->
                    addMicros(amount, Times.MICROS_PER_SECOND);
            case "millisecond", "milliseconds", "msec", "msecs", "ms" -> addMicros(amount, 1000);
            case "microsecond", "microseconds", "usec", "usecs", "us" -> addMicros(amount, 1);
            default -> throw invalid();
        }
    }

    private void addYears(BigDecimal amount, int years) {
        months = months.add(times(amount, years * 12L).setScale(0, RoundingMode.HALF_EVEN));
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
