package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Smallint and integer, boxed as Integer; bigint, as Long; and the floats, as Float and Double. */
final class NumberType implements DataType {
    private static final String DIGITS = "\\d++(?:_\\d++)*+";
    private static final Pattern INTEGER =
            Pattern.compile(
                    "([+-]?)(?:(" + DIGITS + ")|0([xob])((?:_?+\\p{XDigit}++)++))",
                    Pattern.CASE_INSENSITIVE);
    private static final String MANTISSA = DIGITS + "(?:\\.(?:" + DIGITS + ")?)?|\\." + DIGITS;
    private static final Pattern DECIMAL =
            Pattern.compile("[+-]?(?:" + MANTISSA + ")(?:[eE][+-]?\\d++)?");

    /** More than the largest numeric has. */
    private static final int NUMERIC_BITS = 440_000;

    /** Floats are printed in plain notation below these powers of ten. */
    private static final int REAL_PLAIN_DIGITS = 6;

    private static final int DOUBLE_PLAIN_DIGITS = 15;

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        TypeKind kind = type.kind();
        return switch (kind) {
            case SMALLINT, INTEGER -> (int) parseInteger(text, kind);
            case BIGINT -> parseInteger(text, kind);
            case REAL -> (float) parseFloat(text, kind);
            default -> parseFloat(text, kind);
        };
    }

    @Override
    public String format(SqlType type, Object value, ZoneId zone) {
        return type.kind().isInteger()
                ? value.toString()
                : formatFloat(((Number) value).doubleValue(), type.kind());
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        return type.kind().isInteger()
                ? DataType.super.compare(type, left, right)
                : ValueOrder.compareFloats(
                        ((Number) left).doubleValue(), ((Number) right).doubleValue());
    }

    private static long parseInteger(String text, TypeKind kind) {
        BigInteger value = wholeNumber(text.trim(), Long.SIZE);
        if (value == null) {
            throw ValueText.invalid(kind, text);
        }
        if (value.bitLength() >= kind.layout.width() * Byte.SIZE) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                    "value \"" + text + "\" is out of range for type " + kind.sqlName());
        }
        return value.longValue();
    }

    /** Numeric shares the syntax of integers and floats. */
    static BigDecimal parseNumeric(String text) {
        Cancellation.checkIfLong(text.length());
        String number = text.trim();
        if (DECIMAL.matcher(number).matches()) {
            try {
                return Numerics.checked(LongNumbers.parseDecimal(number.replace("_", "")));
            } catch (NumberFormatException hugeExponent) {
                throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("value overflows numeric format");
            }
        }
        BigInteger whole = wholeNumber(number, NUMERIC_BITS);
        if (whole != null) {
            return Numerics.checked(new BigDecimal(whole));
        }
        if (special(number) != null) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("numeric cannot hold " + number)
                    .withHint("Use double precision for the infinities.");
        }
        throw ValueText.invalid(TypeKind.NUMERIC, text);
    }

    private static double parseFloat(String text, TypeKind kind) {
        String number = text.trim();
        if (number.equalsIgnoreCase("-nan") || number.equalsIgnoreCase("+nan")) {
            return Double.NaN;
        }
        if (!DECIMAL.matcher(number).matches() || number.contains("_")) {
            Double special = special(number);
            if (special == null) {
                throw ValueText.invalid(kind, text);
            }
            return special;
        }
        double value =
                kind == TypeKind.REAL ? Float.parseFloat(number) : Double.parseDouble(number);
        if (Double.isInfinite(value) || (value == 0 && number.matches("[^eE]*[1-9].*"))) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(
                    "\"" + text + "\" is out of range for type " + kind.sqlName());
        }
        return value;
    }

    /** The shortest text that reads back as the same value. */
    private static String formatFloat(double value, TypeKind kind) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        if (value == 0) {
            return 1 / value < 0 ? "-0" : "0";
        }
        int plainDigits = kind == TypeKind.REAL ? REAL_PLAIN_DIGITS : DOUBLE_PLAIN_DIGITS;
        BigDecimal digits = shortest(value, kind == TypeKind.REAL, plainDigits);
        int exponent = digits.precision() - digits.scale() - 1;
        if (exponent >= -4 && exponent < plainDigits) {
            return digits.toPlainString();
        }
        return digits.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + String.format(Locale.ROOT, "e%+03d", exponent);
    }

    /**
     * JDK 17's own text is exact, but is sometimes too long, and sometimes not the nearest of its
     * length.
     */
    private static BigDecimal shortest(double value, boolean real, int plainDigits) {
        double size = Math.abs(value);
        BigDecimal exact = new BigDecimal(size);
        BigDecimal half = BigDecimal.valueOf(5, 1);
        double below = real ? Math.nextDown((float) size) : Math.nextDown(size);
        double step = real ? Math.ulp((float) size) : Math.ulp(size);
        BigDecimal low = exact.add(new BigDecimal(below)).multiply(half);
        BigDecimal high = exact.add(new BigDecimal(step).multiply(half));
        boolean subnormal = size < (real ? Float.MIN_NORMAL : Double.MIN_NORMAL);
        // A text this short is the only one of its length between the neighbours, so longer ones
        // need not be tried first.
        for (int digits = subnormal ? 1 : plainDigits; ; digits++) {
            for (RoundingMode mode : List.of(RoundingMode.HALF_EVEN, RoundingMode.UP)) {
                BigDecimal text = exact.round(new MathContext(digits, mode));
                if (text.compareTo(low) > 0 && text.compareTo(high) < 0) {
                    return (value < 0 ? text.negate() : text).stripTrailingZeros();
                }
            }
        }
    }

    /**
     * A number whose length shows that it has more than {@code maxBits} is not converted, and gives
     * 2 to that power.
     */
    private static @Nullable BigInteger wholeNumber(String number, int maxBits) {
        Matcher match = INTEGER.matcher(number);
        if (!match.matches()) {
            return null;
        }
        String base = match.group(3);
        int radix =
                base == null
                        ? 10
                        : base.equalsIgnoreCase("x") ? 16 : base.equalsIgnoreCase("o") ? 8 : 2;
        String digits =
                LongNumbers.withoutLeadingZeros(match.group(base == null ? 2 : 4).replace("_", ""));
        if (base != null && digits.chars().anyMatch(digit -> Character.digit(digit, radix) < 0)) {
            return null;
        }
        if ((digits.length() - 1L) * Integer.numberOfTrailingZeros(Integer.highestOneBit(radix))
                > maxBits) {
            return BigInteger.ONE.shiftLeft(maxBits);
        }
        BigInteger size = LongNumbers.parseDigits(digits, radix);
        return match.group(1).equals("-") ? size.negate() : size;
    }

    private static @Nullable Double special(String number) {
        return switch (number.toLowerCase(Locale.ROOT)) {
            case "nan" -> Double.NaN;
            case "inf", "+inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
            case "-inf", "-infinity" -> Double.NEGATIVE_INFINITY;
            default -> null;
        };
    }
}
