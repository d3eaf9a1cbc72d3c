package dev.holdfast.exec.io.detect;

import dev.holdfast.exec.expr.rule.OffendingRow;
import java.io.Serializable;

/** Counts the values of a file that speak for one reading, and remembers the first. */
final class Witnesses implements Serializable {
    /** How many ambiguous values one witness can settle. More, and it may well be a typo. */
    private static final int REACH = 100;

    private long count;
    private String text = "";
    private long line = Long.MAX_VALUE;

    void add(String value, long valueLine) {
        count++;
        if (valueLine < line) {
            text = value;
            line = valueLine;
        }
    }

    long count() {
        return count;
    }

    boolean any() {
        return count > 0;
    }

    /** Whether there are enough of them to settle so many ambiguous values. */
    boolean suffice(long ambiguous) {
        return any() && count * REACH >= ambiguous;
    }

    /** The first of them and its line, for a message. */
    String first() {
        return "\"" + OffendingRow.shorten(text) + "\" on line " + line;
    }
}
