package dev.holdfast.exec.io.detect;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What a text looks like. It only proposes a type: the column's parser has the last word. */
public enum ValueShape {
    BLANK,
    INTEGER,
    DECIMAL,
    /** A number with an exponent. */
    FLOAT,
    /** A number with a decimal comma, separators or a currency, or with very many digits. */
    OTHER_NUMBER,
    /** Digits that a number would not keep, as in 007 or +4930123. */
    DIGITS,
    BOOLEAN,
    DATE,
    TIMESTAMP,
    TIMESTAMPTZ,
    TIME,
    /** A time of 24 hours or more. */
    DURATION,
    UUID,
    JSON,
    TEXT;

    private static final int MAX_LENGTH = 80;
    private static final Set<String> TRUTHS = Set.of("true", "false", "yes", "no");
    private static final Pattern PADDED = Pattern.compile("-?0\\d[\\d.,]*|\\+\\d+");
    private static final Pattern WHOLE = Pattern.compile("-?\\d{1,18}");
    private static final Pattern EXPONENT =
            Pattern.compile("-?\\d(?:\\.\\d{1,16})?[eE][-+]?\\d{1,3}");
    private static final Pattern SPACED = Pattern.compile("[\\d -]*[ -]");
    private static final Pattern CLOCK =
            Pattern.compile("(\\d{1,3}):[0-5]\\d(?::[0-5]\\d(?:\\.\\d{1,6})?)?");
    private static final Pattern TIME_OF_DAY =
            Pattern.compile(
                    "(?i) \\d\\d?:\\d\\d(?::\\d\\d(?:\\.\\d+)?)?(?: ?[ap]m)?( ?(?:z|utc|gmt|[-+]\\d\\d(?::?\\d\\d)?))?");
    private static final Pattern HEX_GROUPS =
            Pattern.compile("\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}");

    public static ValueShape of(String written) {
        String text = LocalNotation.tidy(written);
        if (text.isEmpty()) {
            return BLANK;
        } else if ((text.startsWith("{") && text.endsWith("}"))
                || (text.startsWith("[") && text.endsWith("]"))) {
            return JSON;
        } else if (text.length() > MAX_LENGTH) {
            return TEXT;
        } else if (text.equals("t")
                || text.equals("f")
                || TRUTHS.contains(text.toLowerCase(Locale.ROOT))) {
            return BOOLEAN;
        } else if (HEX_GROUPS.matcher(text).matches()) {
            return UUID;
        }
        Matcher clock = CLOCK.matcher(text);
        if (clock.matches()) {
            return Integer.parseInt(clock.group(1)) < 24 ? TIME : DURATION;
        }
        ValueShape number = ofNumber(text);
        ValueShape date = number == TEXT || number == DIGITS ? ofDate(text) : TEXT;
        return date != TEXT ? date : number;
    }

    private static ValueShape ofNumber(String text) {
        String number = Amount.of(text).number();
        if (PADDED.matcher(number).matches()) {
            return DIGITS;
        } else if (WHOLE.matcher(text).matches()) {
            return INTEGER;
        } else if (EXPONENT.matcher(text).matches()) {
            return FLOAT;
        }
        NumberShape shape = NumberShape.of(number);
        // Digits in groups, with no decimal mark, are as likely to be a postcode or a telephone
        // number.
        boolean isCode =
                SPACED.matcher(text.replaceFirst("\\d+$", "")).matches()
                        && text.lastIndexOf('-') != 0;
        return (shape.byPoint() == null && shape.byComma() == null)
                        || isCode
                        || number.matches("\\d+[eE]\\d+")
                ? TEXT
                : OTHER_NUMBER;
    }

    private static ValueShape ofDate(String text) {
        DateShape date = DateShape.of(PrintedTimestamps.standardize(text));
        if (date == null || date.orders().isEmpty()) {
            return TEXT;
        }
        Matcher time = TIME_OF_DAY.matcher(date.rest());
        return date.rest().isEmpty()
                ? DATE
                : !time.matches() ? TEXT : time.group(1) == null ? TIMESTAMP : TIMESTAMPTZ;
    }
}
