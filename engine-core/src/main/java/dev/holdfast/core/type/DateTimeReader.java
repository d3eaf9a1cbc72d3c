package dev.holdfast.core.type;

import static dev.holdfast.core.type.DateTimeFields.CLOCK;
import static dev.holdfast.core.type.DateTimeFields.DATE;
import static dev.holdfast.core.type.DateTimeFields.DAY;
import static dev.holdfast.core.type.DateTimeFields.MONTH;
import static dev.holdfast.core.type.DateTimeFields.SUMMER_TIME;
import static dev.holdfast.core.type.DateTimeFields.SUMMER_ZONE;
import static dev.holdfast.core.type.DateTimeFields.WEEKDAY;
import static dev.holdfast.core.type.DateTimeFields.ZONE;

import dev.holdfast.core.type.DateTimeInput.Shape;
import dev.holdfast.core.type.DateTimeInput.Token;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a date, a time or a timestamp, token by token, as PostgreSQL does with DateStyle MDY. Parts
 * that the type has no use for, such as the zone of a date, must still be well formed.
 */
final class DateTimeReader {
    private static final int SUMMER_SHIFT_SECONDS = 3600;

    private final DateTimeInput input;
    private final List<Token> tokens;
    private final DateTimeFields fields;
    private final ZoneId sessionZone;
    private final boolean timeOnly;

    /** A word that says what the next number is, until that number comes. */
    private DateTimeWord.@Nullable Kind prefix;

    /** The epoch or an infinity. */
    private @Nullable Long constant;

    private @Nullable ZoneOffsets zone;
    private boolean zoneByName;
    private boolean summerShift;

    private DateTimeReader(String text, TypeKind kind, ZoneId sessionZone) {
        this.input = new DateTimeInput(text, kind);
        this.tokens = input.tokens();
        this.fields = new DateTimeFields(input);
        this.sessionZone = sessionZone;
        this.timeOnly = kind == TypeKind.TIME;
    }

    /** The value, boxed as {@code kind} asks. */
    static Object read(String text, TypeKind kind, ZoneId sessionZone) {
        DateTimeReader reader = new DateTimeReader(text, kind, sessionZone);
        reader.readTokens();
        return switch (kind) {
            case DATE -> (Object) reader.date();
            case TIME -> (Object) reader.time();
            default -> (Object) reader.timestamp(kind == TypeKind.TIMESTAMPTZ);
        };
    }

    private int date() {
        if (constant != null) {
            return (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, constant));
        }
        return Times.date(epochDay());
    }

    private long time() {
        fields.resolve();
        fields.requireTimeOfDay(fields.clock());
        boolean needsDate =
                zoneByName
                        ? zone != null && !zone.isFixed()
                        : fields.hasAny(DATE) && !hasPlainOffset();
        if (!fields.hasAll(CLOCK) || (needsDate && !fields.hasAll(DATE))) {
            throw input.invalid();
        }
        checkSummerTime();
        return fields.clock().totalMicros();
    }

    private long timestamp(boolean instant) {
        if (constant != null) {
            return constant;
        }
        long day = epochDay();
        long micros = fields.clock().totalMicros();
        if (instant) {
            long second =
                    day * (Times.MICROS_PER_DAY / Times.MICROS_PER_SECOND)
                            + (micros - fields.clock().micros()) / Times.MICROS_PER_SECOND;
            int offset =
                    (zone == null ? new ZoneOffsets.Region(sessionZone) : zone).atLocal(second);
            micros -= (offset + (summerShift ? SUMMER_SHIFT_SECONDS : 0)) * Times.MICROS_PER_SECOND;
        }
        return Times.timestamp(day, micros);
    }

    private long epochDay() {
        fields.resolve();
        if (!fields.hasAll(DATE)) {
            throw input.invalid();
        }
        checkSummerTime();
        return fields.epochDay();
    }

    /** The word DST can only shift a plain offset. */
    private void checkSummerTime() {
        if (fields.hasAll(SUMMER_TIME) && !hasPlainOffset()) {
            throw input.invalid();
        }
    }

    private boolean hasPlainOffset() {
        return !zoneByName && zone instanceof ZoneOffsets.Fixed;
    }

    private void readTokens() {
        for (int i = 0; i < tokens.size(); i++) {
            String text = tokens.get(i).text();
            switch (tokens.get(i).shape()) {
                case JOINED -> readJoined(text, i);
                case CLOCK -> readClock(text);
                case SIGNED -> setOffset(new TokenScanner(input, text).offset());
                case NUMBER -> readNumber(text, i);
                case WORD -> readWord(text);
            }
        }
        if (prefix != null) {
            throw input.invalid();
        }
    }

    private void readJoined(String token, int index) {
        boolean digit = DateTimeInput.isDigit(token.charAt(0));
        if (timeOnly) {
            if (index == 0
                    && tokens.size() > 1
                    && (endsJoined() || tokens.get(1).shape() == Shape.CLOCK)) {
                fields.readJoinedDate(token);
            } else if (digit) {
                readPackedTimeAndOffset(token);
            } else {
                readZoneName(token);
            }
        } else if (prefix == DateTimeWord.Kind.JULIAN_PREFIX) {
            TokenScanner scanner = new TokenScanner(input, token);
            int day = scanner.integer();
            setOffset(scanner.offset());
            fields.setJulianDay(day);
            fields.claim(CLOCK);
            prefix = null;
        } else if (prefix == null && !fields.hasAll(MONTH | DAY)) {
            fields.readJoinedDate(token);
        } else if (prefix != null || digit) {
            takeTimePrefix();
            readPackedTimeAndOffset(token);
        } else {
            readZoneName(token);
        }
    }

    /** As in 040506-08. */
    private void readPackedTimeAndOffset(String token) {
        int dash = token.indexOf('-');
        if (dash < 0 || fields.hasAll(CLOCK)) {
            throw input.invalid();
        }
        setOffset(new TokenScanner(input, token.substring(dash)).offset());
        fields.readPacked(token.substring(0, dash), timeOnly);
    }

    private void readClock(String token) {
        takeTimePrefix();
        TokenScanner.Clock clock = new TokenScanner(input, token).clock(false);
        if (!timeOnly) {
            fields.requireTimeOfDay(clock);
        }
        fields.setClock(clock);
    }

    private void readNumber(String token, int index) {
        int point = token.indexOf('.');
        if (prefix != null) {
            readPrefixedNumber(token);
        } else if (point >= 0
                && (timeOnly
                        ? index == 0 && tokens.size() > 1 && endsJoined()
                        : !fields.hasAny(DATE))) {
            fields.readJoinedDate(token);
        } else if (point > 2
                || (timeOnly
                        ? point >= 0 || token.length() > 4
                        : token.length() >= 6 && !(fields.hasAny(DATE) && fields.hasAll(CLOCK)))) {
            fields.readPacked(token, timeOnly);
        } else {
            fields.readNumber(token, timeOnly);
        }
    }

    private void readPrefixedNumber(String token) {
        TokenScanner scanner = new TokenScanner(input, token);
        int number = scanner.integer();
        if (prefix == DateTimeWord.Kind.JULIAN_PREFIX) {
            prefix = null;
            fields.setJulianDay(number);
            if (!scanner.atEnd()) {
                fields.setClock((long) (scanner.fraction() * Times.MICROS_PER_DAY));
            }
        } else {
            takeTimePrefix();
            fields.readPacked(token, true);
        }
    }

    private void readWord(String token) {
        DateTimeWord word = DateTimeWord.find(token);
        if (word == null) {
            readZoneWord(token);
            return;
        }
        switch (word.kind()) {
            case MONTH -> {
                refuseInTime();
                fields.setNamedMonth(word.value());
            }
            case WEEKDAY -> {
                refuseInTime();
                fields.claim(WEEKDAY);
            }
            case RELATIVE_DAY -> {
                refuseInTime();
                fields.setDate(LocalDate.now(sessionZone).plusDays(word.value()));
            }
            case CONSTANT -> {
                refuseInTime();
                fields.claim(DATE | CLOCK | ZONE);
                constant =
                        word.value() == 0 ? 0 : word.value() > 0 ? Long.MAX_VALUE : Long.MIN_VALUE;
            }
            case HALF_DAY -> fields.setHalfDay(word.value());
            case ERA -> fields.setEra(word.value() < 0);
            case NOW -> readNow();
            case MIDNIGHT -> {
                fields.setClock(0);
                setOffset(0);
            }
            case SUMMER_TIME -> {
                fields.claim(SUMMER_TIME | SUMMER_ZONE);
                summerShift = true;
            }
            case JULIAN_PREFIX, TIME_PREFIX, UNIT -> {
                if (prefix != null
                        || (word.kind() == DateTimeWord.Kind.TIME_PREFIX
                                && !timeOnly
                                && !fields.hasAll(DATE))) {
                    throw input.invalid();
                }
                prefix = word.kind();
            }
            case NOISE -> {}
        }
    }

    private void readNow() {
        ZonedDateTime now = ZonedDateTime.now(sessionZone);
        fields.setClock(now.toLocalTime().toNanoOfDay() / 1000);
        if (!timeOnly) {
            fields.setDate(now.toLocalDate());
            setOffset(now.getOffset().getTotalSeconds());
        }
    }

    private void readZoneWord(String token) {
        ZoneAbbreviation abbreviation = ZoneAbbreviation.inSession(token, sessionZone);
        ZoneOffsets found = abbreviation == null ? Zones.named(token) : abbreviation.offsets();
        if (found == null) {
            throw input.invalid();
        }
        if (abbreviation != null && abbreviation.summer()) {
            fields.claim(SUMMER_ZONE);
        } else if (abbreviation != null && !(found instanceof ZoneOffsets.Fixed)) {
            fields.claim(DateTimeFields.VARYING_ABBREVIATION);
        }
        setZone(found, abbreviation == null);
    }

    private void readZoneName(String token) {
        ZoneOffsets found = Zones.named(token);
        if (found == null) {
            throw Zones.unknown(token);
        }
        setZone(found, true);
    }

    private void setOffset(int seconds) {
        setZone(new ZoneOffsets.Fixed(seconds), false);
    }

    /** DST shifts only a zone that comes before it. */
    private void setZone(ZoneOffsets found, boolean byName) {
        fields.claim(ZONE);
        zone = found;
        zoneByName = byName;
        summerShift = false;
    }

    private void takeTimePrefix() {
        if (prefix != null && prefix != DateTimeWord.Kind.TIME_PREFIX) {
            throw input.invalid();
        }
        prefix = null;
    }

    private boolean endsJoined() {
        return tokens.get(tokens.size() - 1).shape() == Shape.JOINED;
    }

    private void refuseInTime() {
        if (timeOnly) {
            throw input.invalid();
        }
    }
}
