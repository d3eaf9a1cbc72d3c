package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.io.FormOptions.Decimal;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A number with separators, as each decimal mark would read it. A reading is null where that mark
 * cannot have written it.
 */
record NumberShape(@Nullable String byPoint, @Nullable String byComma) {
    private static final Pattern ACCOUNTING_NEGATIVE =
            Pattern.compile("^(?:\\((\\d[^()]*+)\\)|(\\d[^-]*+)-)$");
    private static final Pattern POINT = pattern(",", "\\.");
    private static final Pattern COMMA = pattern("\\.", ",");

    /** Groups are of three digits, or of two before the last as in India. */
    private static Pattern pattern(String group, String mark) {
        String threes = "[1-9]\\d{0,2}([" + group + " '’])\\d{3}(?:\\3\\d{3}){0,20}";
        String indian = group.equals(",") ? "|[1-9]\\d?(?:,\\d\\d){1,20},\\d{3}" : "";
        String fraction = "(?:" + mark + "(\\d*+))?";
        return Pattern.compile(
                "([-+]?)(\\d*+|" + threes + indian + ")" + fraction + "([eE][-+]?\\d++)?");
    }

    static NumberShape of(String text) {
        if (isDigits(text)) {
            return new NumberShape(text, text);
        }
        NumberShape simple = ofFraction(text);
        if (simple != null) {
            return simple;
        }
        String signed =
                ACCOUNTING_NEGATIVE.matcher(text.replace('\u2212', '-')).replaceFirst("-$1$2");
        return new NumberShape(read(POINT, signed), read(COMMA, signed));
    }

    /** Whether it is a number under both marks, and not the same one. */
    boolean isAmbiguous() {
        return byPoint != null && byComma != null && !byPoint.equals(byComma);
    }

    /** The only mark that can have written it, if there is exactly one. */
    @Nullable Decimal mark() {
        return (byPoint == null) == (byComma == null)
                ? null
                : byPoint != null ? Decimal.POINT : Decimal.COMMA;
    }

    @Nullable String by(Decimal mark) {
        return mark == Decimal.POINT ? byPoint : byComma;
    }

    /** Whether it has no fraction, or one of zeros, under a mark that can have written it. */
    boolean isWhole(Decimal mark) {
        return NumberNotation.withoutZeroFraction(Objects.requireNonNull(by(mark))).indexOf('.')
                < 0;
    }

    /** Spares the patterns the commonest case: digits, one mark, and not three digits after it. */
    private static @Nullable NumberShape ofFraction(String text) {
        int mark = Math.max(text.indexOf('.'), text.indexOf(','));
        if (mark < 1
                || text.length() - mark == 4
                || !isDigits(text.substring(text.charAt(0) == '-' ? 1 : 0, mark))
                || !isDigits(text.substring(mark + 1))) {
            return null;
        }
        return text.charAt(mark) == '.'
                ? new NumberShape(text, null)
                : new NumberShape(null, text.replace(',', '.'));
    }

    private static boolean isDigits(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) < '0' || text.charAt(i) > '9') {
                return false;
            }
        }
        return !text.isEmpty();
    }

    private static @Nullable String read(Pattern pattern, String text) {
        Matcher number = pattern.matcher(text);
        if (!number.matches()) {
            return null;
        }
        String fraction = number.group(4);
        String whole = number.group(2);
        if (whole.isEmpty() && (fraction == null || fraction.isEmpty())) {
            return null;
        }
        StringBuilder plain = new StringBuilder(number.group(1));
        whole.chars().filter(Character::isDigit).forEach(plain::appendCodePoint);
        return plain
                + (fraction == null ? "" : "." + fraction)
                + Objects.requireNonNullElse(number.group(5), "");
    }
}
