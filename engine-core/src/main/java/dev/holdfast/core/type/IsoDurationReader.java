package dev.holdfast.core.type;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads an ISO 8601 duration. Its date half and its time half each have designators, as in {@code
 * P1Y2M3DT4H}, or are written like a date and a time, as in {@code P0001-02-03T04:05:06}.
 */
final class IsoDurationReader {
    /** {@code packedDigits} is the length of the form without separators. */
    private record Half(String designators, List<String> units, char separator, int packedDigits) {}

    private static final Half DATE =
            new Half("YMDW", List.of("year", "month", "day", "week"), '-', 8);
    private static final Half TIME = new Half("HMS", List.of("hour", "minute", "second"), ':', 6);
    private static final Pattern NUMBER =
            Pattern.compile("-?(?=\\.?\\d)(\\d*+)\\.?\\d*+(?:[eE][+-]?\\d++)?");

    /** Up to here a double holds every whole number. */
    private static final double MAX_QUANTITY = 1e15;

    private final String text;
    private final DateTimeInput input;
    private final Matcher number;
    private final IntervalSum sum = new IntervalSum();
    private int at = 1;

    private IsoDurationReader(String text, DateTimeInput input) {
        this.text = text;
        this.input = input;
        this.number = NUMBER.matcher(text);
    }

    /** {@code text} starts with P. */
    static Interval read(String text, DateTimeInput input) {
        if (text.length() == 1) {
            throw input.invalid();
        }
        IsoDurationReader reader = new IsoDurationReader(text, input);
        reader.readHalf(DATE);
        while (reader.accept('T')) {
            reader.readHalf(TIME);
        }
        return reader.sum.total();
    }

    private void readHalf(Half half) {
        for (boolean first = true; at < text.length() && text.charAt(at) != 'T'; first = false) {
            double quantity = quantity();
            int designator = at < text.length() ? half.designators.indexOf(text.charAt(at)) : -1;
            if (designator >= 0) {
                at++;
                add(quantity, half.units.get(designator));
            } else if (first) {
                readPositional(half, quantity);
            } else {
                throw input.invalid();
            }
        }
    }

    private void readPositional(Half half, double first) {
        if (isAtEndOf(half) && number.group(1).length() == half.packedDigits) {
            long digits = (long) first;
            sum.add(digits / 10_000, 0, half.units.get(0));
            sum.add(digits / 100 % 100, 0, half.units.get(1));
            sum.add(digits % 100, 0, half.units.get(2));
            // PostgreSQL takes the fraction of hhmmss for one of a microsecond.
            sum.add(0, first - (double) digits, half.equals(DATE) ? "day" : "microseconds");
            return;
        }
        if (!isAtEndOf(half) && text.charAt(at) != half.separator) {
            throw input.invalid();
        }
        add(first, half.units.get(0));
        for (int i = 1; i < 3 && accept(half.separator); i++) {
            add(quantity(), half.units.get(i));
        }
        if (!isAtEndOf(half)) {
            throw input.invalid();
        }
    }

    private boolean isAtEndOf(Half half) {
        return at == text.length() || (half.equals(DATE) && text.charAt(at) == 'T');
    }

    private double quantity() {
        if (!number.region(at, text.length()).lookingAt()) {
            throw input.invalid();
        }
        at = number.end();
        double quantity = Double.parseDouble(number.group());
        if (Double.isInfinite(quantity)) {
            throw input.invalid();
        }
        if (Math.abs(quantity) > MAX_QUANTITY) {
            throw input.overflow();
        }
        return quantity;
    }

    private void add(double quantity, String unit) {
        long whole = (long) quantity;
        sum.add(whole, quantity - (double) whole, unit);
    }

    private boolean accept(char symbol) {
        boolean found = at < text.length() && text.charAt(at) == symbol;
        at += found ? 1 : 0;
        return found;
    }
}
