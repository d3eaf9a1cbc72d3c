package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import java.math.BigDecimal;

/** The Roman numerals from 1 to 3,999. */
final class RomanNumerals {
    static final int LONGEST = 15;
    private static final int GREATEST = 3999;
    private static final String[] SYMBOLS = {
        "M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"
    };
    private static final int[] VALUES = {1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1};

    private RomanNumerals() {}

    /** A number that has no numeral is a row of {@code #}. */
    static String format(BigDecimal number) {
        return number.signum() <= 0 || number.compareTo(BigDecimal.valueOf(GREATEST)) > 0
                ? "#".repeat(LONGEST)
                : format(number.intValue());
    }

    static String format(int number) {
        StringBuilder numeral = new StringBuilder();
        for (int i = 0, left = number; left > 0; left %= VALUES[i++]) {
            numeral.append(SYMBOLS[i].repeat(left / VALUES[i]));
        }
        return numeral.toString();
    }

    /** Takes only the usual spelling, in capitals. */
    static int parse(String numeral) {
        int number = 0;
        for (int i = 0, at = 0; i < SYMBOLS.length; i++) {
            for (;
                    number <= GREATEST && numeral.startsWith(SYMBOLS[i], at);
                    at += SYMBOLS[i].length()) {
                number += VALUES[i];
            }
        }
        if (number == 0 || number > GREATEST || !format(number).equals(numeral)) {
            throw SqlState.INVALID_TEXT_REPRESENTATION.error("invalid Roman numeral");
        }
        return number;
    }
}
