package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.NumericNaN;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code to_char} for numbers. */
public final class NumberTemplates {
    private static final int DOUBLE_DIGITS = 15;
    private static final int REAL_DIGITS = 6;

    private NumberTemplates() {}

    static void define(BuiltInFunctions.Family family) {
        for (String type : List.of("numeric", "int4", "int8", "float8", "float4")) {
            family.stable("to_char(" + type + ",text) text", "format");
        }
    }

    public static @Nullable Object format(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (!(values[0] instanceof Number value) || !(values[1] instanceof String text)) {
            return null;
        }
        NumberTemplate template = new NumberTemplate(text);
        boolean inexact = value instanceof Double || value instanceof Float;
        if (NumericNaN.is(value) || (inexact && !Double.isFinite(value.doubleValue()))) {
            return notFinite(template, inexact ? value.doubleValue() : Double.NaN);
        }
        BigDecimal exact =
                value instanceof BigDecimal decimal
                        ? decimal
                        : inexact
                                ? new BigDecimal(value.doubleValue())
                                : BigDecimal.valueOf(value.longValue());
        RoundingMode rounding = inexact ? RoundingMode.HALF_EVEN : RoundingMode.HALF_UP;
        if (template.has("EEEE")) {
            return scientific(exact, template.decimals(), rounding);
        } else if (template.has("RN")) {
            return layOut(template, RomanNumerals.format(exact.setScale(0, rounding)), "", false);
        }
        double scaled = value.doubleValue() * Math.pow(10, template.shift());
        BigDecimal shifted =
                inexact && Double.isFinite(scaled)
                        ? new BigDecimal(scaled)
                        : exact.movePointRight(template.shift());
        int decimals = template.decimals();
        if (inexact) {
            // A float shows no more digits than it is sure of.
            int sure = value instanceof Float ? REAL_DIGITS : DOUBLE_DIGITS;
            decimals =
                    Math.max(
                            0,
                            Math.min(decimals, sure - shifted.setScale(0, rounding).precision()));
        }
        BigDecimal rounded = shifted.setScale(decimals, rounding);
        String[] digits = (rounded.abs().toPlainString() + ".").split("\\.", -1);
        return layOut(template, digits[0], digits[1], (inexact ? exact : rounded).signum() < 0);
    }

    private static String notFinite(NumberTemplate template, double value) {
        if (template.has("EEEE")) {
            return " " + "#".repeat(template.whole()) + "." + "#".repeat(template.decimals() + 4);
        }
        return layOut(
                template,
                template.has("RN")
                        ? RomanNumerals.format(BigDecimal.ZERO)
                        : Double.toString(Math.abs(value)),
                "",
                value < 0);
    }

    private static String scientific(BigDecimal value, int decimals, RoundingMode rounding) {
        BigDecimal rounded =
                rounding == RoundingMode.HALF_UP
                        ? value
                        : value.round(new MathContext(decimals + 1, rounding));
        int exponent = value.signum() == 0 ? 0 : rounded.precision() - rounded.scale() - 1;
        return (value.signum() < 0 ? "" : " ")
                + rounded.movePointLeft(exponent).setScale(decimals, rounding).toPlainString()
                + (exponent < 0 ? "e-" : "e+")
                + (Math.abs(exponent) < 10 ? "0" : "")
                + Math.abs(exponent);
    }

    private static String layOut(
            NumberTemplate template, String whole, String decimals, boolean negative) {
        boolean roman = template.has("RN");
        boolean fits = roman || whole.length() <= template.whole();
        String places =
                roman
                        ? ""
                        : fits
                                ? places(template, whole, decimals, !decimals.isEmpty())
                                : places(
                                        template,
                                        "#".repeat(template.whole()),
                                        "#"
                                                .repeat(
                                                        Character.isDigit(whole.charAt(0))
                                                                ? decimals.length()
                                                                : template.decimals()),
                                        template.has("."));
        String blank = template.has("FM") ? "" : " ";
        int first = places.length() - places.stripLeading().length();
        StringBuilder out = new StringBuilder();
        int place = 0;
        for (NumberTemplate.Item item : template.items()) {
            if (item.isPlace()) {
                if (place < places.length()) {
                    out.append(place == first ? leadingSign(template, negative, blank) : "");
                    out.append(place < first ? blank : places.substring(place, place + 1));
                    out.append(
                            ++place == places.length()
                                    ? trailingSign(template, negative, blank)
                                    : "");
                }
                continue;
            }
            out.append(
                    switch (item.pattern()) {
                        case "" -> item.written();
                        case "," -> place > first && places.charAt(place - 1) != '.' ? "," : blank;
                        case "L" -> " ";
                        case "MI" -> negative ? "-" : blank;
                        case "PL" -> negative ? blank : "+";
                        case "SG" -> negative ? "-" : "+";
                        case "RN" ->
                                DateTemplates.inCaseOf(
                                        item.written(),
                                        blank.repeat(RomanNumerals.LONGEST - whole.length())
                                                + whole);
                        case "TH" ->
                                roman || !fits || negative || template.has(".")
                                        ? ""
                                        : DateTemplates.inCaseOf(
                                                item.written(), DateTemplates.ordinal(whole));
                        default -> "";
                    });
        }
        return out.toString();
    }

    /**
     * A character for each place of the template, up to the last that is shown. Leading places that
     * stay empty are spaces.
     */
    private static String places(
            NumberTemplate template, String whole, String decimals, boolean point) {
        int kept = decimals.length();
        while (template.has("FM")
                && kept > template.forcedDecimals()
                && decimals.charAt(kept - 1) == '0') {
            kept--;
        }
        String digits = whole.equals("0") && kept > 0 ? "" : whole;
        int empty = template.whole() - digits.length();
        int spaces = Math.min(empty, template.firstZero());
        return " ".repeat(spaces)
                + "0".repeat(empty - spaces)
                + digits
                + (point ? "." : "")
                + decimals.substring(0, kept);
    }

    private static String leadingSign(NumberTemplate template, boolean negative, String blank) {
        if (template.has("S")) {
            return !template.signLeads() ? "" : negative ? "-" : "+";
        } else if (template.has("MI") || template.has("SG")) {
            return "";
        }
        return !negative ? blank : template.has("PR") ? "<" : "-";
    }

    private static String trailingSign(NumberTemplate template, boolean negative, String blank) {
        if (template.has("PR")) {
            return negative ? ">" : blank;
        }
        return !template.has("S") || template.signLeads() ? "" : negative ? "-" : "+";
    }
}
