package dev.holdfast.exec.io.csv;

import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.exec.io.Words;
import java.time.ZoneId;

/**
 * Parses the canonical spellings of common values from bytes. Whatever they decline goes to the
 * type's full parser.
 */
final class FastValues {
    static final long DECLINED = Long.MIN_VALUE;

    private static final int DATE_LENGTH = "2000-01-01".length();
    private static final int CLOCK_LENGTH = "00:00:00".length();
    private static final int MICRO_DIGITS = 6;

    /** Thirteen for a common year, and thirteen for a leap year. */
    private static final int[] DAYS_BEFORE_MONTH = {
        0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365, 0, 31, 60, 91, 121, 152, 182,
        213, 244, 274, 305, 335, 366
    };

    private static final int DAYS_BEFORE_1970 = 719_162;

    private FastValues() {}

    static long integer(byte[] data, int start, int end, long max) {
        boolean negative = data[start] == '-';
        long value = digits(data, negative ? start + 1 : start, end);
        return value < 0 || value > max ? DECLINED : negative ? -value : value;
    }

    /** Where the first full stop is, or {@code end}. */
    static int point(byte[] data, int start, int end) {
        int at = start;
        while (at < end && data[at] != '.') {
            at++;
        }
        return at;
    }

    /** A decimal that needs no rounding, in units of 10^-scale. */
    static long scaled(byte[] data, int start, int point, int end, int precision, int scale) {
        boolean negative = data[start] == '-';
        int places = Math.max(0, end - point - 1);
        long whole = digits(data, negative ? start + 1 : start, point);
        long fraction = point == end ? 0 : digits(data, point + 1, end);
        if ((whole | fraction) < 0
                || places > scale
                || scale > precision
                || whole >= Numerics.powerOfTen(precision - scale)) {
            return DECLINED;
        }
        long units =
                whole * Numerics.powerOfTen(scale) + fraction * Numerics.powerOfTen(scale - places);
        return negative ? -units : units;
    }

    /** 1 for true and 0 for false. */
    static long truth(byte[] data, int start, int end) {
        if (end - start == 1) {
            byte letter = data[start];
            return letter == 't' || letter == '1'
                    ? 1
                    : letter == 'f' || letter == '0' ? 0 : DECLINED;
        }
        return spells(data, start, end, "true")
                ? 1
                : spells(data, start, end, "false") ? 0 : DECLINED;
    }

    /** Days since 1970. */
    static long date(byte[] data, int start, int end) {
        if (end - start != DATE_LENGTH || data[start + 4] != '-' || data[start + 7] != '-') {
            return DECLINED;
        }
        long yearAndMonth = Words.at(data, start);
        long digits =
                (yearAndMonth & 0xFFFFFFFFL)
                        | (yearAndMonth >>> 8 & 0xFFFF00000000L)
                        | (Words.at(data, start + 2) & 0xFFFFL << 48);
        long pairs = Words.pairs(digits ^ Words.repeated('0'));
        int century = (short) pairs;
        int inCentury = (short) (pairs >>> 16);
        int month = (short) (pairs >>> 32);
        int day = (short) (pairs >>> 48);
        int past = century * 100 + inCentury - 1;
        if (pairs < 0 || (past | (month - 1) | (12 - month) | (day - 1)) < 0) {
            return DECLINED;
        }
        // With no branch, which would be mispredicted in every fourth year.
        int index = month + ((((inCentury == 0 ? century : inCentury) & 3) - 1) >> 31 & 13);
        int inYear = DAYS_BEFORE_MONTH[index - 1] + day;
        return inYear > DAYS_BEFORE_MONTH[index]
                ? DECLINED
                : past * 365L
                        + (past >> 2)
                        - past / 100
                        + past / 400
                        + inYear
                        - 1
                        - DAYS_BEFORE_1970;
    }

    /** Microseconds since 1970, of a timestamp without a zone. */
    static long timestamp(byte[] data, int start, int end) {
        int clock = start + DATE_LENGTH + 1;
        if (end < clock + CLOCK_LENGTH || (data[clock - 1] != ' ' && data[clock - 1] != 'T')) {
            return DECLINED;
        }
        long day = date(data, start, clock - 1);
        long micros = time(data, clock, end);
        return day == DECLINED || micros == DECLINED
                ? DECLINED
                : day * Times.MICROS_PER_DAY + micros;
    }

    /**
     * A timestamp that ends in {@code Z}, {@code +hh} or {@code +hh:mm}, or else is in {@code
     * zone}.
     */
    static long instant(byte[] data, int start, int end, ZoneId zone) {
        if (end - start <= DATE_LENGTH + CLOCK_LENGTH) {
            return DECLINED;
        }
        int sign =
                isSign(data[end - 3])
                        ? end - 3
                        : isSign(data[end - 6]) && data[end - 3] == ':' ? end - 6 : end;
        if (sign == end) {
            boolean utc = data[end - 1] == 'Z';
            long local = timestamp(data, start, utc ? end - 1 : end);
            return utc || local == DECLINED ? local : Times.toUtc(local, zone);
        }
        long local = timestamp(data, start, sign);
        int hours = pair(data, sign + 1);
        int minutes = sign == end - 3 ? 0 : pair(data, end - 2);
        if (local == DECLINED || (hours | minutes) < 0 || hours > 15 || minutes > 59) {
            return DECLINED;
        }
        long offset = (hours * 60L + minutes) * Times.MICROS_PER_MINUTE;
        return data[sign] == '-' ? local + offset : local - offset;
    }

    /** Microseconds since midnight. */
    static long time(byte[] data, int start, int end) {
        int rest = start + CLOCK_LENGTH;
        if (end < rest
                || end > rest + 1 + MICRO_DIGITS
                || data[start + 2] != ':'
                || data[start + 5] != ':') {
            return DECLINED;
        }
        int hour = pair(data, start);
        int minute = pair(data, start + 3);
        int second = pair(data, start + 6);
        long fraction = end == rest ? 0 : data[rest] == '.' ? digits(data, rest + 1, end) : -1;
        if ((hour | minute | second | fraction) < 0 || hour > 23 || minute > 59 || second > 59) {
            return DECLINED;
        }
        return ((hour * 60L + minute) * 60 + second) * Times.MICROS_PER_SECOND
                + (fraction == 0
                        ? 0
                        : fraction * Numerics.powerOfTen(rest + 1 + MICRO_DIGITS - end));
    }

    /** The value of a run of digits, or a negative number if it is anything else or too large. */
    private static long digits(byte[] data, int start, int end) {
        int length = end - start;
        if (length <= 0 || length > SqlType.SCALED_LONG_DIGITS + 1) {
            return -1;
        }
        int head = (length - 1) % Long.BYTES + 1;
        long value = Words.digits(Words.at(data, start), head);
        long faults = value;
        for (int at = start + head; at < end; at += Long.BYTES) {
            long eight = Words.digits(Words.at(data, at), Long.BYTES);
            faults |= eight;
            value = value * 100_000_000 + eight;
        }
        // Nineteen digits are less than 2^64, so an overflow shows in the sign.
        return faults < 0 ? -1 : value;
    }

    private static int pair(byte[] data, int at) {
        int tens = data[at] - '0';
        int ones = data[at + 1] - '0';
        return (tens | ones | (9 - tens) | (9 - ones)) < 0 ? -1 : tens * 10 + ones;
    }

    private static boolean isSign(byte value) {
        return value == '+' || value == '-';
    }

    private static boolean spells(byte[] data, int start, int end, String word) {
        boolean same = end - start == word.length();
        for (int i = 0; same && i < word.length(); i++) {
            same = data[start + i] == word.charAt(i);
        }
        return same;
    }
}
