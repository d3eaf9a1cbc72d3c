package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.Zones;
import dev.holdfast.exec.expr.function.TemplateFields.Field;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** {@code to_date} and {@code to_timestamp}, which read text by a template. */
public final class DateTemplateReader {
    private static final Set<String> ISO_FIELDS =
            Set.of("IYYY", "IYY", "IY", "I", "IW", "IDDD", "ID");
    private static final Set<String> GREGORIAN_FIELDS =
            Set.of(
                    "Y,YYY", "YYYY", "YYY", "YY", "Y", "MONTH", "MON", "MM", "RM", "WW", "W", "DDD",
                    "DD", "D");
    private static final Set<String> WORD_FIELDS =
            Set.of(
                    "MONTH", "MON", "DAY", "DY", "RM", "AM", "PM", "A.M.", "P.M.", "AD", "BC",
                    "A.D.", "B.C.", "TZ", "TZH", "OF", "FX", "");
    private static final int LONGEST_ABBREVIATION = 10;

    private final String text;
    private final ZoneId session;
    private final TemplateFields fields;
    private boolean gregorian;

    /** After FX, each character of the template takes one of the text. */
    private boolean fixed;

    /** The spaces that were passed over beyond those of the template. */
    private int spare;

    private int precision = 6;
    private int zoneSign;
    private @Nullable String zone;
    private String field = "";

    /** Whether digits follow the current field, which then has its usual width. */
    private boolean adjoined;

    private int at;

    private DateTemplateReader(String text, String template, ZoneId session) {
        this.text = text;
        this.session = session;
        this.fields = new TemplateFields(text);
        List<DateTemplate.Item> items = DateTemplate.of(template);
        for (int i = 0; i < items.size() && at < text.length(); i++) {
            Cancellation.checkIfLong(i);
            DateTemplate.Item item = items.get(i);
            field = item.field();
            fixed |= field.equals("FX");
            spare += !fixed && (i == 0 || !field.isEmpty()) ? skipSpaces() : 0;
            if (field.isEmpty()) {
                skip(item);
                continue;
            }
            adjoined =
                    !item.bare()
                            && item.ordinal().isEmpty()
                            && i + 1 < items.size()
                            && startsWithDigit(items.get(i + 1));
            noteCalendar();
            read();
            if (!WORD_FIELDS.contains(field)) {
                at = Math.min(text.length(), at + item.ordinal().length());
            }
            spare = fixed ? 0 : skipSpaces();
        }
    }

    static void define(BuiltInFunctions.Family family) {
        family.stable("to_date(text,text) date", "toDate");
        family.stable("to_timestamp(text,text) timestamptz", "toTimestamp");
    }

    public static int toDate(EvalContext context, String text, String template) {
        TemplateFields fields = new DateTemplateReader(text, template, context.zone()).fields;
        // A time or an offset that cannot be is refused, although it is not kept.
        fields.time();
        fields.offset();
        return fields.date();
    }

    public static long toTimestamp(EvalContext context, String text, String template) {
        DateTemplateReader reader = new DateTemplateReader(text, template, context.zone());
        long unit = Numerics.powerOfTen(6 - reader.precision);
        long time = reader.fields.time();
        int date = reader.fields.date();
        // Like any timestamp, a half is rounded away from the year 2000.
        long half = (date < LocalDate.of(2000, 1, 1).toEpochDay() ? unit - 1 : unit) / 2;
        long local = Times.timestamp(date, (time + half) / unit * unit);
        if (reader.zone != null) {
            return Zones.toUtc(Zones.inSession(reader.zone, context.zone()), local);
        }
        return reader.zoneSign == 0
                ? Times.toUtc(local, context.zone())
                : Times.timestamp(0, local - reader.zoneSign * reader.fields.offset());
    }

    private static boolean startsWithDigit(DateTemplate.Item item) {
        return item.field().isEmpty()
                ? isDigit(item.written().charAt(0))
                : !WORD_FIELDS.contains(item.field());
    }

    /** A separator of the template takes only a separator, and any other character takes any. */
    private void skip(DateTemplate.Item item) {
        if (at == text.length()) {
            return;
        } else if (!fixed && !item.quoted() && isSeparator(item.written().charAt(0))) {
            boolean found = isSeparator(next());
            at += found ? 1 : 0;
            spare -= found ? 0 : 1;
        } else if (spare > 0) {
            spare--;
        } else {
            at = text.offsetByCodePoints(at, 1);
        }
    }

    private void noteCalendar() {
        fields.isoWeeks |= ISO_FIELDS.contains(field);
        gregorian |= GREGORIAN_FIELDS.contains(field);
        if (fields.isoWeeks && gregorian) {
            throw SqlState.INVALID_DATETIME_FORMAT
                    .error("invalid combination of date conventions")
                    .withHint(
                            "Do not mix Gregorian and ISO week date conventions in a formatting template.");
        }
    }

    private void read() {
        fields.twelveHours |=
                field.equals("HH")
                        || field.equals("HH12")
                        || field.endsWith("M.")
                        || field.equals("AM")
                        || field.equals("PM");
        switch (field) {
            case "YYYY", "IYYY", "YYY", "IYY", "YY", "IY", "Y", "I" -> readYear();
            case "Y,YYY" -> {
                adjoined = false;
                long thousands = number(1);
                if (next() != ',') {
                    throw invalid();
                }
                at++;
                adjoined = true;
                set(Field.YEAR, thousands * 1000 + number(3));
            }
            case "CC" -> set(Field.CENTURY, number(2));
            case "AD", "BC" -> set(Field.BC, choice(List.of("AD", "BC"), 2));
            case "A.D.", "B.C." -> set(Field.BC, choice(List.of("A.D.", "B.C."), 4));
            case "Q" -> number(1);
            case "MM" -> set(Field.MONTH, number(2));
            case "MONTH", "MON" ->
                    set(Field.MONTH, 1 + choice(DateTemplates.MONTHS, field.equals("MON") ? 3 : 9));
            case "RM" ->
                    set(
                            Field.MONTH,
                            12
                                    - choice(
                                            IntStream.range(0, 12)
                                                    .mapToObj(i -> RomanNumerals.format(12 - i))
                                                    .toList(),
                                            4));
            case "WW", "IW" -> set(Field.WEEK_OF_YEAR, number(2));
            case "W" -> set(Field.WEEK_OF_MONTH, number(1));
            case "DDD", "IDDD" -> set(Field.DAY_OF_YEAR, number(3));
            case "DD" -> set(Field.DAY, number(2));
            case "D" -> set(Field.WEEKDAY, (number(1) + 5) % 7 + 1);
            case "ID" -> set(Field.WEEKDAY, Math.min(7, number(1)));
            case "DAY", "DY" ->
                    set(
                            Field.WEEKDAY,
                            (choice(DateTemplates.DAYS, field.equals("DY") ? 3 : 9) + 6) % 7 + 1);
            case "J" -> set(Field.JULIAN_DAY, number(1));
            case "HH", "HH12", "HH24" -> set(Field.HOUR, number(2));
            case "AM", "PM" -> set(Field.PM, choice(List.of("AM", "PM"), 2));
            case "A.M.", "P.M." -> set(Field.PM, choice(List.of("A.M.", "P.M."), 4));
            case "MI" -> set(Field.MINUTE, number(2));
            case "SS" -> set(Field.SECOND, number(2));
            case "SSSS", "SSSSS" -> set(Field.SECOND_OF_DAY, number(field.length()));
            case "TZ", "OF", "TZH" -> readZone();
            case "TZM" -> {
                zoneSign = zoneSign == 0 ? 1 : zoneSign;
                set(Field.ZONE_MINUTE, number(2));
            }
            case "FX" -> {}
            default -> readFraction();
        }
    }

    /** A year of fewer than four digits is the one nearest to 2020. */
    private void readYear() {
        int start = at;
        long year = number(field.length());
        if (field.length() < 4 && at - start < 4 && year < 1000) {
            year += year < 70 ? 2000 : year < 100 ? 1900 : year < 520 ? 2000 : 1000;
        }
        fields.shortYear = field.length() <= 2;
        set(Field.YEAR, year);
    }

    private void readFraction() {
        int start = at;
        int digits = DateTemplates.fractionDigits(field);
        long value = number(digits);
        boolean millis = field.equals("MS");
        precision = field.startsWith("FF") ? digits : precision;
        set(
                millis ? Field.MILLISECOND : Field.MICROSECOND,
                value * Numerics.powerOfTen(Math.max(0, (millis ? 3 : 6) - (at - start))));
    }

    private void readZone() {
        if (field.equals("TZ") && Character.isLetter(next())) {
            for (int end = Math.min(text.length(), at + LONGEST_ABBREVIATION); end > at; end--) {
                if (Zones.isAbbreviation(text.substring(at, end), session)) {
                    zone = text.substring(at, end);
                    at = end;
                    return;
                }
            }
            throw invalid();
        }
        if (next() == '+' || next() == '-' || next() == ' ') {
            zoneSign = text.charAt(at++) == '-' ? -1 : 1;
        } else {
            // A separator of the template may have taken the minus sign.
            zoneSign = spare > 0 && text.charAt(at - 1) == '-' ? -1 : 1;
        }
        set(Field.ZONE_HOUR, number(2));
        if (!field.equals("TZH") && next() == ':') {
            at++;
            set(Field.ZONE_MINUTE, number(2));
        }
    }

    private void set(Field target, long value) {
        if (value != (int) value) {
            throw fields.outOfRange();
        }
        fields.set(target, (int) value, field);
    }

    private long number(int width) {
        skipSpaces();
        int start = at;
        int end = adjoined ? Math.min(text.length(), start + width) : text.length();
        boolean negative = next() == '-';
        at += negative || next() == '+' ? 1 : 0;
        int firstDigit = at;
        long value = 0;
        while (at < end && isDigit(next())) {
            Cancellation.checkIfLong(at - start);
            value = value * 10 + text.charAt(at++) - '0';
            if (value > Integer.MAX_VALUE) {
                throw fields.outOfRange();
            }
        }
        if (at == firstDigit || (adjoined && at - start < width)) {
            at = start;
            throw invalid();
        }
        return negative ? -value : value;
    }

    /**
     * The place in the list of the longest word that comes next, when each is cut to {@code width}.
     */
    private int choice(List<String> words, int width) {
        int found = -1;
        int longest = 0;
        for (int i = 0; i < words.size(); i++) {
            int length = Math.min(width, words.get(i).length());
            if (length > longest && text.regionMatches(true, at, words.get(i), 0, length)) {
                found = i;
                longest = length;
            }
        }
        if (found < 0) {
            throw invalid();
        }
        at += longest;
        return found;
    }

    private int skipSpaces() {
        int start = at;
        while (next() == ' ' || (next() >= '\t' && next() <= '\r')) {
            at++;
        }
        return at - start;
    }

    private char next() {
        return at < text.length() ? text.charAt(at) : '\0';
    }

    private static boolean isDigit(char character) {
        return character >= '0' && character <= '9';
    }

    private static boolean isSeparator(char character) {
        return character < 0x7F && !Character.isLetterOrDigit(character);
    }

    private SqlException invalid() {
        return SqlState.INVALID_DATETIME_FORMAT.error(
                "invalid value \"" + text.substring(at) + "\" for \"" + field + "\"");
    }
}
