package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.DateTimeInput.Token;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads an interval in PostgreSQL's style or SQL's, such as {@code 1 day 2 hours ago} or {@code 1-2
 * 3 4:05:06}. It goes from right to left, so that a unit is known before its number.
 */
final class IntervalReader {
    private static final List<String> SECOND_UNITS =
            List.of("second", "milliseconds", "microseconds");
    private static final List<String> CLOCK_UNITS =
            List.of("hour", "minute", "second", "milliseconds", "microseconds");

    private final DateTimeInput input;
    private final IntervalFields confined;
    private final IntervalSum sum = new IntervalSum();
    private final Set<String> seen = new HashSet<>();

    /** What the next number counts, or null if no number may come. */
    private @Nullable String unit;

    private boolean unitAwaitsNumber;
    private boolean ago;
    private boolean infinite;

    private IntervalReader(DateTimeInput input, IntervalFields confined) {
        this.input = input;
        this.confined = confined;
        this.unit = confined.lastUnit();
    }

    static Interval read(String text, IntervalFields confined) {
        DateTimeInput input = new DateTimeInput(text, TypeKind.INTERVAL);
        try {
            Interval duration = text.startsWith("P") ? isoDurationOrNull(text, input) : null;
            return duration != null ? duration : new IntervalReader(input, confined).readTokens();
        } catch (ArithmeticException e) {
            throw input.overflow().because(e);
        }
    }

    /** What is not in ISO's syntax gets the error that the other styles give it. */
    private static @Nullable Interval isoDurationOrNull(String text, DateTimeInput input) {
        try {
            return IsoDurationReader.read(text, input);
        } catch (SqlException e) {
            if (e.state() != SqlState.INVALID_DATETIME_FORMAT) {
                throw e;
            }
            return null;
        }
    }

    private Interval readTokens() {
        List<Token> tokens = input.tokens();
        for (int i = tokens.size() - 1; i >= 0; i--) {
            String text = tokens.get(i).text();
            switch (tokens.get(i).shape()) {
                case WORD -> readWord(text, i == tokens.size() - 1);
                case CLOCK -> addClock(clockMicros(text));
                case SIGNED -> readSigned(text);
                case NUMBER, JOINED -> readQuantity(text);
            }
        }
        if (seen.isEmpty() || unitAwaitsNumber) {
            throw input.invalid();
        }
        if (infinite) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("infinite intervals are not supported");
        }
        if (ago) {
            sum.negate();
        }
        return sum.total();
    }

    private void readWord(String token, boolean last) {
        if (unitAwaitsNumber) {
            throw input.invalid();
        }
        DateTimeWord word = DateTimeWord.find(token);
        unit = token.equals("mm") ? "minute" : TimeUnits.find(token);
        if (unit != null) {
            unitAwaitsNumber = true;
        } else if (word != null && word.kind() == DateTimeWord.Kind.NOISE) {
            unit = confined.lastUnit();
        } else if (last && token.equals("ago")) {
            ago = true;
        } else if (last
                && word != null
                && word.kind() == DateTimeWord.Kind.CONSTANT
                && word.value() != 0) {
            infinite = true;
            claim(CLOCK_UNITS);
            claim(List.of("year", "month", "day"));
        } else {
            throw input.invalid();
        }
    }

    /** A signed token that is no good clock time is judged as a quantity. */
    private void readSigned(String token) {
        Long micros = token.indexOf(':') < 0 ? null : clockMicrosOrNull(token.substring(1));
        if (micros == null) {
            readQuantity(token);
        } else {
            addClock(token.startsWith("-") ? -micros : micros);
        }
    }

    private @Nullable Long clockMicrosOrNull(String token) {
        try {
            return clockMicros(token);
        } catch (SqlException | ArithmeticException notAClock) {
            return null;
        }
    }

    private long clockMicros(String token) {
        return new TokenScanner(input, token)
                .clock(confined == IntervalFields.MINUTE_TO_SECOND)
                .totalMicros();
    }

    private void addClock(long micros) {
        claim(CLOCK_UNITS);
        sum.setClock(micros);
        unit = "day";
        unitAwaitsNumber = false;
    }

    /** A number, or years and months as in {@code 1-2}. */
    private void readQuantity(String token) {
        TokenScanner scanner = new TokenScanner(input, token);
        int sign = token.startsWith("-") ? -1 : 1;
        long whole = scanner.longInteger();
        double fraction = 0;
        if (scanner.accept('-')) {
            int months = scanner.integer();
            if (months < 0 || months > 11) {
                throw input.overflow();
            }
            scanner.requireEnd();
            whole = Math.addExact(Math.multiplyExact(whole, 12), (long) sign * months);
            unit = "month";
        } else {
            fraction = sign * scanner.fraction();
        }
        String counted = unit;
        if (counted == null || counted.equals("quarter") || !TimeUnits.hasLength(counted)) {
            throw input.invalid();
        }
        sum.add(whole, fraction, counted);
        claim(counted.equals("second") && fraction != 0 ? SECOND_UNITS : List.of(counted));
        unit = counted.equals("hour") ? "day" : counted;
        unitAwaitsNumber = false;
    }

    private void claim(List<String> units) {
        for (String each : units) {
            if (!seen.add(each)) {
                throw input.invalid();
            }
        }
    }
}
