package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A parsed template of {@code to_char} or {@code to_number}, read as in the C locale. */
final class NumberTemplate {
    /** One pattern, in capitals, or else a character that stands for itself and has no pattern. */
    record Item(String pattern, String written) {
        boolean isPlace() {
            return pattern.equals("9") || pattern.equals("0") || pattern.equals(".");
        }
    }

    /** Where one name begins another, the longer comes first. */
    private static final List<String> PATTERNS =
            List.of(
                    "9", "0", ".", ",", "B", "C", "D", "EEEE", "FM", "G", "L", "MI", "PL", "PR",
                    "RN", "SG", "SP", "S", "TH", "V");

    /** A number is written out to all of a template's places in one step, which must be short. */
    private static final int LONGEST = 100_000;

    private final List<Item> items = new ArrayList<>();
    private final Set<String> used = new HashSet<>();
    private int whole;
    private int decimals;
    private int shift;
    private int firstZero = Integer.MAX_VALUE;
    private int forcedDecimals;
    private int placesBeforeSign = Integer.MAX_VALUE;

    NumberTemplate(String template) {
        if (template.length() > LONGEST) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED.error(
                    "a number's template cannot be longer than " + LONGEST + " characters");
        }
        for (int at = 0; at < template.length(); ) {
            String pattern = DateTemplate.keywordAt(template, at, PATTERNS);
            if (pattern == null) {
                at = DateTemplate.literalAt(template, at, text -> items.add(new Item("", text)));
            } else {
                add(
                        pattern.equals("D") ? "." : pattern.equals("G") ? "," : pattern,
                        template.substring(at, at + pattern.length()));
                at += pattern.length();
            }
        }
    }

    List<Item> items() {
        return items;
    }

    boolean has(String pattern) {
        return used.contains(pattern);
    }

    /** The places before the point, with those after a V. */
    int whole() {
        return whole + shift;
    }

    int decimals() {
        return decimals;
    }

    /** The power of ten by which V multiplies. */
    int shift() {
        return shift;
    }

    /** The place from which leading zeros are shown. */
    int firstZero() {
        return firstZero;
    }

    /** The decimals that are shown even with FM. */
    int forcedDecimals() {
        return forcedDecimals;
    }

    /** Whether an S stands before a digit of the whole part. */
    boolean signLeads() {
        return placesBeforeSign < whole();
    }

    /** Whether the template gives the sign a fixed place. */
    boolean placesSign() {
        return has("MI") || has("PL") || has("SG");
    }

    private void add(String pattern, String written) {
        refuseIf(has("EEEE"), "\"EEEE\" must be the last pattern used");
        switch (pattern) {
            case "9", "0" -> addDigit(pattern);
            case "." -> refuseAfter(pattern, ".", "V");
            case "V" -> refuseAfter(pattern, ".");
            case "MI", "PL", "SG" -> refuseAfter(pattern, "S");
            case "PR" -> refuseAfter(pattern, "S", "MI", "PL", "SG");
            case "RN" -> refuseAfter(pattern, "RN");
            case "EEEE" -> refuseAfter(pattern, "FM", "S", "PR", "MI", "PL", "SG", "RN", "V");
            case "S" -> {
                refuseAfter(pattern, "S", "MI", "PL", "SG", "PR");
                placesBeforeSign = has(".") ? Integer.MAX_VALUE : whole;
            }
            default -> {}
        }
        used.add(pattern);
        items.add(new Item(pattern, written));
        if (has("RN")) {
            refuseAfter("RN", "0", ".", "S", "PR", "MI", "PL", "SG", "V");
        }
    }

    private void addDigit(String digit) {
        refuseIf(has("PR"), "\"" + digit + "\" must be ahead of \"PR\"");
        if (has(".")) {
            decimals++;
            forcedDecimals = digit.equals("0") ? decimals : forcedDecimals;
        } else if (digit.equals("0")) {
            firstZero = Math.min(firstZero, whole++);
        } else if (has("V")) {
            shift++;
        } else {
            whole++;
        }
    }

    private void refuseAfter(String pattern, String... others) {
        for (String other : others) {
            refuseIf(
                    has(other),
                    "cannot use \""
                            + pattern
                            + "\" "
                            + (other.equals(pattern) ? "twice" : "and \"" + other + "\" together"));
        }
    }

    private static void refuseIf(boolean wrong, String message) {
        if (wrong) {
            throw SqlState.SYNTAX_ERROR.error(message);
        }
    }
}
