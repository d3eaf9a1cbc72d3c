package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.Times;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.TextStyle;
import java.time.temporal.IsoFields;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code to_char} for dates and timestamps. */
public final class DateTemplates {
    /**
     * A field, a quoted text, or any other character. Where one name begins another, the longer
     * comes first.
     */
    static final Pattern ITEM =
            Pattern.compile(
                    "(?<bare>FM|fm)?(?<field>(?i:month|mon|day|dy|a\\.m\\.|p\\.m\\.|am|pm|a\\.d\\.|b\\.c\\.|ad|bc|hh24|hh12|hh|mi|sssss|ssss|ss|ms|us|ff[1-6]|y,yyy|yyyy|yyy|yy|y|iyyy|iyy|iy|iw|iddd|id|i|mm|ddd|dd|d|ww|w|q|cc|j|rm|tzh|tzm|tz|of|fx|tm))(?<ordinal>TH|th)?|\"(?<quoted>[^\"]*+)\"?|(?<other>.)",
                    Pattern.DOTALL);

    private static final int NAME_WIDTH = 9;

    private DateTemplates() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable("to_char(timestamp,text) text", "ofLocal");
        family.stable("to_char(timestamptz,text) text", "ofInstant");
    }

    public static @Nullable String ofLocal(long local, String template) {
        return ofInstant(ZoneOffset.UTC, local, template);
    }

    public static @Nullable String ofInstant(EvalContext context, long instant, String template) {
        return ofInstant(context.zone(), instant, template);
    }

    static SqlException unsupported(String field) {
        return SqlState.FEATURE_NOT_SUPPORTED.error(
                "the template pattern \"" + field + "\" is not supported");
    }

    private static @Nullable String ofInstant(ZoneId zone, long instant, String template) {
        if (!Times.isFinite(instant) || template.isEmpty()) {
            return null;
        }
        ZonedDateTime time = Times.toInstant(instant).atZone(zone);
        StringBuilder text = new StringBuilder();
        for (Matcher item = ITEM.matcher(template); item.find(); ) {
            String field = item.group("field");
            if (field == null) {
                text.append(Objects.requireNonNullElse(item.group("quoted"), item.group()));
                continue;
            }
            boolean bare = item.group("bare") != null;
            String word = word(field.toLowerCase(Locale.ROOT), time, bare);
            String number = word != null ? "" : number(field.toLowerCase(Locale.ROOT), time, bare);
            text.append(
                    word != null
                            ? inCaseOf(field, word)
                            : item.group("ordinal") == null
                                    ? number
                                    : number + inCaseOf(item.group("ordinal"), ordinal(number)));
        }
        return text.toString();
    }

    private static @Nullable String word(String field, ZonedDateTime time, boolean bare) {
        String month = time.getMonth().getDisplayName(TextStyle.FULL, Locale.ENGLISH);
        String day = time.getDayOfWeek().getDisplayName(TextStyle.FULL, Locale.ENGLISH);
        String offset =
                time.getOffset().getTotalSeconds() == 0 ? "+00:00" : time.getOffset().getId();
        return switch (field) {
            case "month" -> bare ? month : StringFunctions.rpad(month, NAME_WIDTH);
            case "day" -> bare ? day : StringFunctions.rpad(day, NAME_WIDTH);
            case "mon" -> month.substring(0, 3);
            case "dy" -> day.substring(0, 3);
            case "am", "pm" -> time.getHour() < 12 ? "AM" : "PM";
            case "a.m.", "p.m." -> time.getHour() < 12 ? "A.M." : "P.M.";
            case "ad", "bc" -> time.getYear() > 0 ? "AD" : "BC";
            case "a.d.", "b.c." -> time.getYear() > 0 ? "A.D." : "B.C.";
            case "of" ->
                    offset.startsWith(":00", 3) ? offset.substring(0, 3) : offset.substring(0, 6);
            case "tzh" -> offset.substring(0, 3);
            case "tzm" -> offset.substring(4, 6);
            case "fx" -> "";
            default -> null;
        };
    }

    private static String number(String field, ZonedDateTime time, boolean bare) {
        int year =
                field.startsWith("iy") || field.equals("i")
                        ? time.get(IsoFields.WEEK_BASED_YEAR)
                        : time.getYear();
        int yearOfEra = year > 0 ? year : 1 - year;
        return switch (field) {
            case "yyyy", "iyyy" -> padded(yearOfEra, 4, bare);
            case "yyy", "yy", "y", "iyy", "iy", "i" ->
                    padded(yearOfEra % Numerics.powerOfTen(field.length()), field.length(), bare);
            case "q" -> padded(time.get(IsoFields.QUARTER_OF_YEAR), 1, bare);
            case "mm" -> padded(time.getMonthValue(), 2, bare);
            case "iw" -> padded(time.get(IsoFields.WEEK_OF_WEEK_BASED_YEAR), 2, bare);
            case "ww" -> padded((time.getDayOfYear() + 6) / 7, 2, bare);
            case "w" -> padded((time.getDayOfMonth() + 6) / 7, 1, bare);
            case "ddd" -> padded(time.getDayOfYear(), 3, bare);
            case "dd" -> padded(time.getDayOfMonth(), 2, bare);
            case "d" -> padded(time.getDayOfWeek().getValue() % 7 + 1, 1, bare);
            case "id" -> padded(time.getDayOfWeek().getValue(), 1, bare);
            case "j" ->
                    padded(
                            time.toLocalDate().toEpochDay() + TimeFields.JULIAN_DAY_OF_EPOCH,
                            1,
                            bare);
            case "hh24" -> padded(time.getHour(), 2, bare);
            case "hh12", "hh" -> padded((time.getHour() + 11) % 12 + 1, 2, bare);
            case "mi" -> padded(time.getMinute(), 2, bare);
            case "ss" -> padded(time.getSecond(), 2, bare);
            case "ssss", "sssss" -> padded(time.toLocalTime().toSecondOfDay(), 1, bare);
            case "ms", "us", "ff1", "ff2", "ff3", "ff4", "ff5", "ff6" ->
                    padded(time.getNano(), 9, false)
                            .substring(
                                    0,
                                    field.equals("ms")
                                            ? 3
                                            : field.equals("us") ? 6 : field.charAt(2) - '0');
            default -> throw unsupported(field.toUpperCase(Locale.ROOT));
        };
    }

    private static String padded(long number, int width, boolean bare) {
        String digits = Long.toString(number);
        return bare ? digits : "0".repeat(Math.max(0, width - digits.length())) + digits;
    }

    private static String ordinal(String number) {
        int last = Integer.parseInt(number) % 100;
        return last / 10 == 1 || last % 10 > 3
                ? "th"
                : List.of("th", "st", "nd", "rd").get(last % 10);
    }

    private static String inCaseOf(String field, String word) {
        return field.equals(field.toUpperCase(Locale.ROOT))
                ? word.toUpperCase(Locale.ROOT)
                : Character.isLowerCase(field.charAt(0)) ? word.toLowerCase(Locale.ROOT) : word;
    }
}
