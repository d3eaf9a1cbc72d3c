package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;

/** Reads the numbers within one token of a date, a time or an interval. */
final class TokenScanner {
    /** A time of day or a length of time. A fraction that was rounded up makes a million micros. */
    record Clock(long hours, int minutes, int seconds, int micros) {
        /**
         * @throws ArithmeticException if there are too many hours
         */
        long totalMicros() {
            return Math.addExact(
                    Math.multiplyExact(hours, Times.MICROS_PER_HOUR),
                    minutes * Times.MICROS_PER_MINUTE + seconds * Times.MICROS_PER_SECOND + micros);
        }
    }

    private static final int MAX_OFFSET_HOURS = 15;

    private final DateTimeInput input;
    private final String token;
    private int at;

    TokenScanner(DateTimeInput input, String token) {
        this.input = input;
        this.token = token;
    }

    int position() {
        return at;
    }

    boolean atEnd() {
        return at == token.length();
    }

    boolean isAt(char symbol) {
        return !atEnd() && token.charAt(at) == symbol;
    }

    boolean accept(char symbol) {
        boolean found = isAt(symbol);
        at += found ? 1 : 0;
        return found;
    }

    void requireEnd() {
        if (!atEnd()) {
            throw input.invalid();
        }
    }

    /** A whole number, which may have a sign. Where there are no digits it is 0, as in "12:". */
    long longInteger() {
        int start = at;
        if (!skipInteger()) {
            return 0;
        }
        try {
            return Long.parseLong(token, start, at, 10);
        } catch (NumberFormatException e) {
            throw input.overflow().because(e);
        }
    }

    int integer() {
        long number = longInteger();
        if (number != (int) number) {
            throw input.overflow();
        }
        return (int) number;
    }

    /** The rest of the token, which must be nothing, or a point and any digits. */
    double fraction() {
        int start = at;
        if (accept('.')) {
            skipDigits();
        }
        requireEnd();
        return at - start < 2 ? 0 : Double.parseDouble(token.substring(start));
    }

    int fractionMicros() {
        return (int) Math.rint(fraction() * Times.MICROS_PER_SECOND);
    }

    /**
     * The rest of the token as {@code h:m:s.f}. Two numbers are hours and minutes, unless they have
     * a fraction or {@code minutesFirst} is set.
     */
    Clock clock(boolean minutesFirst) {
        long first = longInteger();
        if (!accept(':')) {
            throw input.invalid();
        }
        int second = integer();
        Clock clock;
        if (accept(':')) {
            clock = new Clock(first, second, integer(), fractionMicros());
        } else if (atEnd() && !minutesFirst) {
            clock = new Clock(first, second, 0, 0);
        } else {
            clock =
                    new Clock(
                            0, (int) Math.min(first, Integer.MAX_VALUE), second, fractionMicros());
        }
        if (clock.minutes < 0 || clock.minutes > 59 || clock.seconds < 0 || clock.seconds > 60) {
            throw input.overflow();
        }
        return clock;
    }

    /**
     * The rest of the token as {@code +h}, {@code +hmm} or {@code +h:m:s}, in seconds east of UTC.
     */
    int offset() {
        boolean west = accept('-');
        if (!west && !accept('+')) {
            throw input.invalid();
        }
        int start = at;
        int hours = offsetPart();
        int minutes = 0;
        int seconds = 0;
        if (accept(':')) {
            minutes = offsetPart();
            seconds = accept(':') ? offsetPart() : 0;
        } else if (atEnd() && at - start > 2) {
            minutes = hours % 100;
            hours /= 100;
        }
        if (hours > MAX_OFFSET_HOURS
                || minutes > 59
                || seconds > 59
                || Math.min(hours, Math.min(minutes, seconds)) < 0) {
            throw input.error(
                    SqlState.INVALID_TIME_ZONE_DISPLACEMENT, "time zone displacement out of range");
        }
        requireEnd();
        int east = (hours * 60 + minutes) * 60 + seconds;
        return west ? -east : east;
    }

    /** Too many digits give the greatest int, so that the error is the offset's. */
    private int offsetPart() {
        int start = at;
        if (!skipInteger()) {
            return 0;
        }
        return at - start < 10
                ? Integer.parseInt(token, start, at, 10)
                : (int) Double.parseDouble(token.substring(start, at));
    }

    private boolean skipInteger() {
        int start = at;
        int digits = accept('-') || accept('+') ? start + 1 : start;
        skipDigits();
        if (at == digits) {
            at = start;
        }
        return at > start;
    }

    private void skipDigits() {
        while (!atEnd() && DateTimeInput.isDigit(token.charAt(at))) {
            at++;
        }
    }
}
