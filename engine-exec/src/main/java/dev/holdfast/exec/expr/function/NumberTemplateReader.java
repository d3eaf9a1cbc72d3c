package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * {@code to_number}. Each place of the template takes one character, and keeps it if it is a digit.
 */
public final class NumberTemplateReader {
    private final String text;
    private final NumberTemplate template;
    private final StringBuilder digits = new StringBuilder();
    private char sign;
    private int decimals = -1;
    private int at;

    private NumberTemplateReader(String text, NumberTemplate template) {
        this.text = text;
        this.template = template;
    }

    static void define(BuiltInFunctions.Family family) {
        family.stable("to_number(text,text) numeric", "toNumber");
    }

    public static @Nullable BigDecimal toNumber(String text, String template) {
        return template.isEmpty()
                ? null
                : new NumberTemplateReader(text, new NumberTemplate(template)).read();
    }

    private BigDecimal read() {
        if (template.has("EEEE")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("\"EEEE\" is not supported for input");
        } else if (template.has("RN")) {
            String rest = text.stripLeading().toUpperCase(Locale.ROOT);
            return BigDecimal.valueOf(RomanNumerals.parse(rest.split("[^IVXLCDM]", 2)[0]));
        }
        for (NumberTemplate.Item item : template.items()) {
            if (at < text.length()) {
                read(item);
            }
        }
        if (digits.length() == 0) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error(
                    "invalid input syntax for type numeric: \"" + text + "\"");
        }
        BigDecimal number = new BigDecimal(digits.toString()).movePointLeft(Math.max(0, decimals));
        if (number.signum() != 0 && number.precision() - number.scale() > template.whole()) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("numeric field overflow");
        }
        BigDecimal signed = sign == '-' ? number.negate() : number;
        return template.has("V")
                ? signed.multiply(
                        NumericPowers.power(BigDecimal.TEN, BigDecimal.valueOf(-template.shift())))
                : signed;
    }

    private void read(NumberTemplate.Item item) {
        switch (item.pattern()) {
            case "9", "0", "." -> readPlace(!item.pattern().equals("."));
            case "," ->
                    at +=
                            next() == ',' && !(template.has("FM") && item.written().equals(","))
                                    ? 1
                                    : 0;
            case "L" -> skipWords(1);
            case "TH" -> skipWords(template.has(".") ? 0 : 2);
            case "MI", "PL", "SG" -> {
                if (!acceptSign(
                        item.pattern().equals("MI")
                                ? "-"
                                : item.pattern().equals("PL") ? "+" : "+-")) {
                    skipWords(1);
                }
            }
            case "" -> at = text.offsetByCodePoints(at, 1);
            default -> {}
        }
    }

    private void readPlace(boolean forDigit) {
        at += next() == ' ' ? 1 : 0;
        if (forDigit && sign == 0 && digits.length() == 0) {
            acceptSign(template.has("PR") ? "+-<" : "+-");
        }
        char found = next();
        boolean digit = found >= '0' && found <= '9';
        boolean taken =
                digit
                        ? decimals < template.decimals()
                        : found == '.' && decimals < 0 && template.has(".");
        if (taken) {
            digits.append(digit ? String.valueOf(found) : "");
            decimals += digit && decimals < 0 ? 0 : 1;
        }
        at++;
        if (sign == 0 && digits.length() > 0) {
            if (taken && template.has("S")) {
                acceptSign("+-");
            } else if (template.placesSign() && (found == '-' || found == '+')) {
                sign = found;
            }
        }
    }

    private boolean acceptSign(String signs) {
        boolean found = signs.indexOf(next()) >= 0;
        if (found) {
            sign = text.charAt(at++) == '+' ? '+' : '-';
        }
        return found;
    }

    /** Passes over characters that cannot be part of a number. */
    private void skipWords(int most) {
        for (int i = 0;
                i < most && at < text.length() && "0123456789.,+-".indexOf(next()) < 0;
                i++) {
            at = text.offsetByCodePoints(at, 1);
        }
    }

    private char next() {
        return at < text.length() ? text.charAt(at) : '\0';
    }
}
