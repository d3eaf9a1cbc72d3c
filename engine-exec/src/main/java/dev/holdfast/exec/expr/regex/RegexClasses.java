package dev.holdfast.exec.expr.regex;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.IntPredicate;

/**
 * The named character classes of regular expressions. They cover Unicode, as {@code upper} and
 * {@code lower} do.
 */
final class RegexClasses {
    private static final Map<String, String> MEMBERS = new ConcurrentHashMap<>();

    /** No later plane holds a letter or a space. */
    private static final int END_OF_LETTERS = 0x40000;

    /** Closes a range that is still open at the end of the letters. */
    private static final String BEYOND_LETTERS = "-\\x{10ffff}";

    /** The categories of punctuation and of symbols, which have adjacent numbers, as bits. */
    private static final int MARKS = -1 << Character.DASH_PUNCTUATION;

    private RegexClasses() {}

    /** The class as the contents of RE2's brackets. */
    static String members(String name) {
        return MEMBERS.computeIfAbsent(
                name,
                key ->
                        switch (name) {
                            case "digit", "xdigit", "ascii" -> "[:" + name + ":]";
                            case "not space" -> ranges(point -> !isSpace(point)) + BEYOND_LETTERS;
                            case "not word" -> ranges(point -> !isWord(point)) + BEYOND_LETTERS;
                            case "blank" -> "\\t ";
                            case "cntrl" -> "\\p{Cc}";
                            case "alpha" -> ranges(Character::isAlphabetic);
                            case "alnum" -> "0-9" + ranges(Character::isAlphabetic);
                            case "word" -> ranges(RegexClasses::isWord);
                            case "upper" -> ranges(Character::isUpperCase);
                            case "lower" -> ranges(Character::isLowerCase);
                            case "space" -> ranges(RegexClasses::isSpace);
                            case "punct" ->
                                    ranges(
                                            point ->
                                                    (MARKS >> Character.getType(point) & 1) != 0
                                                            && !Character.isAlphabetic(point));
                            case "graph" -> ranges(RegexClasses::isVisible);
                            case "print" ->
                                    ranges(
                                            point ->
                                                    isVisible(point)
                                                            || Character.getType(point)
                                                                    == Character.SPACE_SEPARATOR);
                            default -> throw Regex.invalid("invalid character class");
                        });
    }

    private static boolean isSpace(int point) {
        return (point >= '\t' && point <= '\r') || point == 0x85 || Character.isSpaceChar(point);
    }

    private static boolean isVisible(int point) {
        return Character.isDefined(point)
                && !Character.isISOControl(point)
                && !isSpace(point)
                && Character.getType(point) != Character.SURROGATE;
    }

    private static String ranges(IntPredicate member) {
        StringBuilder ranges = new StringBuilder();
        boolean inside = false;
        for (int point = 0; point <= END_OF_LETTERS; point++) {
            if (inside != member.test(point)) {
                ranges.append(
                        inside
                                ? "-" + RegexScanner.spelled(point - 1)
                                : RegexScanner.spelled(point));
                inside = !inside;
            }
        }
        return ranges.toString();
    }

    static boolean isWord(int point) {
        return point == '_' || (point >= '0' && point <= '9') || Character.isAlphabetic(point);
    }
}
