package dev.holdfast.core.type;

import dev.holdfast.core.error.Cancellation;
import java.math.BigDecimal;
import java.math.BigInteger;

/** What the JDK does in time that is quadratic in a number's digits, done by halving. */
public final class LongNumbers {
    /** Up to this many digits the JDK's own way is as quick. */
    private static final int SHORT_DIGITS = 400;

    private LongNumbers() {}

    /** As {@link BigDecimal#stripTrailingZeros}. */
    public static BigDecimal stripTrailingZeros(BigDecimal value) {
        if (value.precision() <= SHORT_DIGITS) {
            return value.stripTrailingZeros();
        }
        BigInteger digits = value.unscaledValue();
        int scale = value.scale();
        // Each trailing zero is also a factor of two.
        for (int zeros = Integer.highestOneBit(digits.getLowestSetBit()); zeros > 0; zeros /= 2) {
            if (zeros <= digits.getLowestSetBit()) {
                BigInteger[] parts = digits.divideAndRemainder(BigInteger.TEN.pow(zeros));
                if (parts[1].signum() == 0) {
                    digits = parts[0];
                    scale -= zeros;
                }
            }
        }
        return new BigDecimal(digits, scale);
    }

    /**
     * As {@link BigInteger#sqrt}: the root of the upper half is a start from which Newton's method
     * needs only a step or two.
     */
    public static BigInteger sqrt(BigInteger value) {
        if (value.bitLength() <= SHORT_DIGITS) {
            return value.sqrt();
        }
        int shift = value.bitLength() / 4;
        BigInteger root = sqrt(value.shiftRight(2 * shift)).add(BigInteger.ONE).shiftLeft(shift);
        while (true) {
            Cancellation.check();
            BigInteger next = root.add(value.divide(root)).shiftRight(1);
            if (next.compareTo(root) >= 0) {
                return root;
            }
            root = next;
        }
    }

    /**
     * Reads a well-formed decimal number, unless its length alone shows that NUMERIC cannot hold
     * it.
     */
    static BigDecimal parseDecimal(String text) {
        if (text.length() <= SHORT_DIGITS) {
            return new BigDecimal(text);
        }
        int mark = Math.max(text.indexOf('e'), text.indexOf('E'));
        int end = mark < 0 ? text.length() : mark;
        int point = text.indexOf('.');
        long scale =
                (point < 0 ? 0L : end - point - 1L)
                        - (mark < 0 ? 0 : Integer.parseInt(text, mark + 1, text.length(), 10));
        int start = text.charAt(0) == '-' || text.charAt(0) == '+' ? 1 : 0;
        String digits = withoutLeadingZeros(text.substring(start, end).replace(".", ""));
        if (digits.equals("0")) {
            return BigDecimal.valueOf(0, (int) Math.max(0, Math.min(Integer.MAX_VALUE, scale)));
        }
        Numerics.requireFits(digits.length(), scale);
        BigInteger size = parseDigits(digits, 10);
        return new BigDecimal(text.charAt(0) == '-' ? size.negate() : size, (int) scale);
    }

    static BigInteger parseDigits(String digits, int radix) {
        if (digits.length() <= SHORT_DIGITS) {
            return new BigInteger(digits, radix);
        }
        int half = digits.length() / 2;
        return parseDigits(digits.substring(0, half), radix)
                .multiply(BigInteger.valueOf(radix).pow(digits.length() - half))
                .add(parseDigits(digits.substring(half), radix));
    }

    /** The last digit always stays. */
    static String withoutLeadingZeros(String digits) {
        int first = 0;
        while (first < digits.length() - 1 && digits.charAt(first) == '0') {
            first++;
        }
        return digits.substring(first);
    }
}
