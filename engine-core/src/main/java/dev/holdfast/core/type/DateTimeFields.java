package dev.holdfast.core.type;

import java.time.LocalDate;
import java.time.LocalTime;
import java.time.Month;
import java.time.Year;
import java.util.ArrayList;
import java.util.List;

/**
 * The fields of a date and a time of day, as they are found. A number is given to a field by its
 * length and by which fields are still missing. An ambiguous date is read month first.
 */
final class DateTimeFields {
    // What the input has given, as bits. Nothing may be given twice.
    static final int YEAR = 1;
    static final int MONTH = 1 << 1;
    static final int DAY = 1 << 2;
    static final int CLOCK = 1 << 3;
    static final int ZONE = 1 << 4;
    static final int WEEKDAY = 1 << 5;
    static final int HALF_DAY = 1 << 6;
    static final int ERA = 1 << 7;
    static final int SUMMER_TIME = 1 << 8;
    static final int SUMMER_ZONE = 1 << 9;
    static final int VARYING_ABBREVIATION = 1 << 10;
    static final int DATE = YEAR | MONTH | DAY;

    private static final long JULIAN_DAY_OF_1970 = 2_440_588;

    /** Beyond every type's range, and within that of {@link LocalDate}. */
    private static final int MAX_YEAR = 10_000_000;

    private final DateTimeInput input;
    private int given;
    private int year;
    private int month;
    private int day;
    private int dayOfYear;
    private boolean shortYear;
    private boolean julian;
    private boolean namedMonth;
    private boolean beforeChrist;
    private int halfDayStart;
    private long hours;
    private int minutes;
    private int seconds;
    private int micros;

    DateTimeFields(DateTimeInput input) {
        this.input = input;
    }

    boolean hasAll(int parts) {
        return (given & parts) == parts;
    }

    boolean hasAny(int parts) {
        return (given & parts) != 0;
    }

    void claim(int parts) {
        if (hasAny(parts)) {
            throw input.invalid();
        }
        given |= parts;
    }

    void setDate(LocalDate date) {
        claim(DATE);
        year = date.getYear();
        month = date.getMonthValue();
        day = date.getDayOfMonth();
    }

    void setJulianDay(int number) {
        setDate(LocalDate.ofEpochDay(number - JULIAN_DAY_OF_1970));
        julian = true;
    }

    void setClock(TokenScanner.Clock clock) {
        claim(CLOCK);
        hours = clock.hours();
        minutes = clock.minutes();
        seconds = clock.seconds();
        micros = clock.micros();
    }

    void setClock(long microsOfDay) {
        LocalTime time =
                LocalTime.ofNanoOfDay(Math.min(microsOfDay, Times.MICROS_PER_DAY - 1) * 1000);
        setClock(
                new TokenScanner.Clock(
                        time.getHour(),
                        time.getMinute(),
                        time.getSecond(),
                        (int) (microsOfDay % Times.MICROS_PER_SECOND)));
    }

    void setHalfDay(int startHour) {
        claim(HALF_DAY);
        halfDayStart = startHour;
    }

    void setEra(boolean bc) {
        claim(ERA);
        beforeChrist = bc;
    }

    /** In "8 Jan", the number that was taken for the month turns out to be the day. */
    void setNamedMonth(int number) {
        if (hasAll(MONTH) && !namedMonth && !hasAll(DAY) && month >= 1 && month <= 31) {
            claim(DAY);
            day = month;
        } else {
            claim(MONTH);
        }
        namedMonth = true;
        month = number;
    }

    /** Reads a token such as 1999-01-08, 8/Jan/99 or 1999.008. Only a plain zone may precede it. */
    void readJoinedDate(String token) {
        List<String> numbers = new ArrayList<>(3);
        boolean named = false;
        for (String part : parts(token)) {
            DateTimeWord word =
                    DateTimeInput.isDigit(part.charAt(0)) ? null : DateTimeWord.find(part);
            if (word != null && word.kind() == DateTimeWord.Kind.MONTH) {
                claim(MONTH);
                month = word.value();
                named = true;
            } else if (DateTimeInput.isDigit(part.charAt(0))
                    || (word != null && word.kind() == DateTimeWord.Kind.NOISE)) {
                numbers.add(part);
            } else {
                throw input.invalid();
            }
        }
        for (String number : numbers) {
            readNumber(number, named, given & DATE);
        }
        if ((given & ~ZONE) != DATE) {
            throw input.invalid();
        }
    }

    /** Reads one number of a date or, once the date is whole, a time without colons. */
    void readNumber(String token, boolean timeOnly) {
        readNumber(token, namedMonth, timeOnly ? DATE : given & DATE);
    }

    /** Reads fields that are run together: yyyymmdd, yymmdd, hhmmss or hhmm. */
    void readPacked(String token, boolean timeOnly) {
        int point = token.indexOf('.');
        int length = point < 0 ? token.length() : point;
        for (int i = 0; i < length; i++) {
            if (!DateTimeInput.isDigit(token.charAt(i))) {
                throw input.invalid();
            }
        }
        if (point >= 0) {
            micros = new TokenScanner(input, token.substring(point)).fractionMicros();
        }
        if (point < 0 && !timeOnly && !hasAll(DATE) && length >= 6) {
            claim(DATE);
            year = new TokenScanner(input, token.substring(0, length - 4)).integer();
            month = twoDigits(token, length - 4);
            day = twoDigits(token, length - 2);
            shortYear |= length == 6;
        } else if (length == 4 || length == 6) {
            setClock(
                    new TokenScanner.Clock(
                            twoDigits(token, 0),
                            twoDigits(token, 2),
                            length == 6 ? twoDigits(token, 4) : 0,
                            micros));
        } else {
            throw input.invalid();
        }
    }

    /** Applies the era, the century and AM or PM, and checks the fields that were given. */
    void resolve() {
        if (hasAll(YEAR) && !julian) {
            if (year == 0 && (beforeChrist || !shortYear)) {
                throw input.overflow();
            }
            if (beforeChrist) {
                year = 1 - year;
            } else if (shortYear && year < 100) {
                year += year < 70 ? 2000 : 1900;
            }
        }
        if (Math.abs(year) > MAX_YEAR && hasAll(DATE)) {
            throw input.overflow();
        }
        if (dayOfYear > 0) {
            LocalDate date = LocalDate.of(year, 1, 1).plusDays(dayOfYear - 1L);
            year = date.getYear();
            month = date.getMonthValue();
            day = date.getDayOfMonth();
        }
        if ((hasAll(MONTH) && (month < 1 || month > 12))
                || (hasAll(DAY) && (day < 1 || day > 31))
                || (hasAll(DATE) && day > Month.of(month).length(Year.isLeap(year)))
                || (hasAll(HALF_DAY) && hours > 12)) {
            throw input.overflow();
        }
        if (hasAll(HALF_DAY)) {
            hours = hours % 12 + halfDayStart;
        }
    }

    /** 24:00:00 and a leap second are times of day. */
    void requireTimeOfDay(TokenScanner.Clock clock) {
        if (clock.hours() > 24
                || clock.minutes() > 59
                || clock.seconds() > 60
                || clock.totalMicros() > Times.MICROS_PER_DAY) {
            throw input.overflow();
        }
    }

    long epochDay() {
        return LocalDate.of(year, month, day).toEpochDay();
    }

    TokenScanner.Clock clock() {
        return new TokenScanner.Clock(hours, minutes, seconds, micros);
    }

    private void readNumber(String token, boolean afterNamedMonth, int dateSoFar) {
        TokenScanner scanner = new TokenScanner(input, token);
        int value = scanner.integer();
        if (scanner.position() == 0) {
            throw input.invalid();
        }
        if (scanner.isAt('.') && scanner.position() > 2) {
            readPacked(token, true);
            return;
        } else if (!scanner.atEnd()) {
            micros = scanner.fractionMicros();
        }
        boolean longNumber = token.length() > 2;
        if (dateSoFar == DATE) {
            readPacked(token, true);
        } else if (dateSoFar == YEAR && token.length() == 3 && value >= 1 && value <= 366) {
            claim(MONTH | DAY);
            dayOfYear = value;
        } else if (dateSoFar == (MONTH | DAY)
                || (longNumber && (dateSoFar == 0 || (dateSoFar == MONTH && afterNamedMonth)))) {
            claim(YEAR);
            year = value;
            shortYear = !longNumber;
        } else if ((dateSoFar & MONTH) == 0) {
            claim(MONTH);
            month = value;
        } else {
            claim(DAY);
            day = value;
        }
    }

    /** The runs of digits and of letters. The character that ends a run is a separator. */
    private List<String> parts(String token) {
        List<String> parts = new ArrayList<>(3);
        for (int at = 0; at < token.length(); at++) {
            while (at < token.length() && !Character.isLetterOrDigit(token.charAt(at))) {
                at++;
            }
            if (at == token.length()) {
                throw input.invalid();
            }
            int start = at;
            boolean digits = DateTimeInput.isDigit(token.charAt(at));
            while (at < token.length()
                    && (digits
                            ? DateTimeInput.isDigit(token.charAt(at))
                            : DateTimeInput.isLetter(token.charAt(at)))) {
                at++;
            }
            parts.add(token.substring(start, at));
        }
        return parts;
    }

    private static int twoDigits(String token, int start) {
        return Integer.parseInt(token, start, start + 2, 10);
    }
}
