package dev.holdfast.exec.expr.regex;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Nine letters whose capitals have other small letters. RE2 never finishes folding their case, so
 * where case is ignored their capitals stand in for them.
 */
final class OldCyrillic {
    private static final int FIRST = 0x1C80;
    private static final int LAST = 0x1C88;
    private static final Pattern RANGE =
            Pattern.compile("\\\\x\\{(\\p{XDigit}+)}(?:-\\\\x\\{(\\p{XDigit}+)})?");

    private OldCyrillic() {}

    static boolean includes(int point) {
        return point >= FIRST && point <= LAST;
    }

    static int replaced(int point) {
        return includes(point) ? Character.toUpperCase(point) : point;
    }

    /** A character or a class, in RE2's syntax, without these letters. */
    static String replacedIn(String syntax) {
        return RANGE.matcher(syntax)
                .replaceAll(
                        range -> {
                            int low = Integer.parseInt(range.group(1), 16);
                            int high =
                                    range.group(2) == null
                                            ? low
                                            : Integer.parseInt(range.group(2), 16);
                            return Matcher.quoteReplacement(
                                    high < FIRST || low > LAST ? range.group() : around(low, high));
                        });
    }

    private static String around(int low, int high) {
        StringBuilder parts = new StringBuilder();
        if (low < FIRST) {
            parts.append(RegexScanner.spelled(low))
                    .append('-')
                    .append(RegexScanner.spelled(FIRST - 1));
        }
        for (int point = Math.max(low, FIRST); point <= Math.min(high, LAST); point++) {
            parts.append(RegexScanner.spelled(replaced(point)));
        }
        if (high > LAST) {
            parts.append(RegexScanner.spelled(LAST + 1))
                    .append('-')
                    .append(RegexScanner.spelled(high));
        }
        return parts.toString();
    }
}
