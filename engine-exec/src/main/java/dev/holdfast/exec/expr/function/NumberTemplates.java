package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** {@code to_char} for numbers, with the patterns FM, 9, 0, the point and the comma. */
public final class NumberTemplates {
    private static final Pattern TEMPLATE = Pattern.compile("(FM)?([09][09,]*+)?(?:\\.([09]++))?");

    /** A number is written out to all of a template's places in one step, which must be short. */
    private static final int LONGEST_TEMPLATE = 100_000;

    private NumberTemplates() {}

    static void define(BuiltInFunctions.Family family) {
        for (String type : List.of("numeric", "int4", "int8", "float8")) {
            family.stable("to_char(" + type + ",text) text", "format");
        }
    }

    public static String format(int value, String template) {
        return format(BigDecimal.valueOf(value), template);
    }

    public static String format(long value, String template) {
        return format(BigDecimal.valueOf(value), template);
    }

    public static String format(double value, String template) {
        if (!Double.isFinite(value)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("to_char of " + value + " is not supported");
        }
        return format(new BigDecimal(value), template, RoundingMode.HALF_EVEN);
    }

    public static String format(BigDecimal value, String template) {
        return format(value, template, RoundingMode.HALF_UP);
    }

    private static String format(BigDecimal value, String template, RoundingMode rounding) {
        Matcher parts =
                TEMPLATE.matcher(
                        template.toUpperCase(Locale.ROOT).replace('G', ',').replace('D', '.'));
        if (template.length() > LONGEST_TEMPLATE || !parts.matches() || parts.group(2) == null) {
            throw DateTemplates.unsupported(template);
        }
        boolean bare = parts.group(1) != null;
        String fraction = Objects.requireNonNullElse(parts.group(3), "");
        BigDecimal rounded = value.setScale(fraction.length(), rounding);
        String[] digits = (rounded.abs().toPlainString() + ".").split("\\.", -1);
        String whole =
                fill(parts.group(2), digits[0].equals("0") && !fraction.isEmpty() ? "" : digits[0]);
        String decimals = digits[1];
        if (whole == null) {
            whole = parts.group(2).replaceAll("[09]", "#");
            decimals = "#".repeat(fraction.length());
        }
        int kept = decimals.length();
        for (int least = fraction.lastIndexOf('0') + 1;
                bare && kept > least && decimals.charAt(kept - 1) == '0'; ) {
            kept--;
        }
        decimals = decimals.substring(0, kept);
        String sign = rounded.signum() < 0 ? "-" : "";
        return (bare
                        ? sign + (whole.isEmpty() && decimals.isEmpty() ? "0" : whole)
                        : StringFunctions.lpad(sign + whole, parts.group(2).length() + 1))
                + (fraction.isEmpty() ? "" : "." + decimals);
    }

    /**
     * The digits in the places of the pattern, from the right, or null if there are too few places.
     */
    private static @Nullable String fill(String pattern, String digits) {
        StringBuilder text = new StringBuilder();
        int left = digits.length();
        int firstZero = pattern.contains("0") ? pattern.indexOf('0') : pattern.length();
        for (int i = pattern.length() - 1; i >= 0 && (left > 0 || i >= firstZero); i--) {
            text.append(pattern.charAt(i) == ',' ? ',' : left > 0 ? digits.charAt(--left) : '0');
        }
        return left > 0 ? null : text.reverse().toString();
    }
}
