package dev.holdfast.exec.io.csv;

import java.util.regex.Pattern;

/** Keeps a cell from running as a spreadsheet formula, by an apostrophe before it. */
public final class Formulas {
    /**
     * Apostrophes that are there already are passed over, so that taking one away always gives back
     * the value.
     */
    private static final Pattern FORMULA = Pattern.compile("'*+(?:[\\t\\r]|\\s*+[=+\\-@])");

    private Formulas() {}

    public static String guard(String text) {
        return FORMULA.matcher(text).lookingAt() ? "'" + text : text;
    }

    public static String unguard(String text) {
        return text.startsWith("'") && FORMULA.matcher(text).lookingAt() ? text.substring(1) : text;
    }
}
