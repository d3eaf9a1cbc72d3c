package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.ValueText;
import java.util.List;

/**
 * BuiltInFunctions that rearrange text. Unlike {@link TextFunctions}, they work on Java strings.
 */
public final class StringFunctions {
    /**
     * A search compares no more than this at each place of the text, and so is as good as linear.
     */
    private static final int SHORT_PATTERN = 8;

    private StringFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("replace(text,text,text) text", "replace");
        family.immutable("translate(text,text,text) text", "translate");
        family.immutable("left(text,int4) text", "left");
        family.immutable("right(text,int4) text", "right");
        for (String name : List.of("lpad", "rpad")) {
            family.immutable(name + "(text,int4) text", name);
            family.immutable(name + "(text,int4,text) text", name);
        }
        family.immutable("split_part(text,text,int4) text", "splitPart");
        family.immutable("starts_with(text,text) bool", "startsWith");
        family.immutable("^@(text,text) bool", "startsWith");
        family.immutable("reverse(text) text", "reverse");
        family.immutable("initcap(text) text", "capitalize");
        family.immutable("overlay(text,text,int4) text", "overlay");
        family.immutable("overlay(text,text,int4,int4) text", "overlay");
        family.immutable("ascii(text) int4", "codePoint");
        family.immutable("chr(int4) text", "character");
        family.immutable("bit_length(text) int4", "bits");
        family.immutable("bit_length(bytea) int4", "bits");
    }

    public static String replace(String text, String old, String replacement) {
        int count = occurrences(text, old);
        StringBuilder result =
                new StringBuilder(
                        ValueText.checkedSize(
                                text.length()
                                        + (long) count * (replacement.length() - old.length())));
        int start = 0;
        for (int i = 0, steps = 0; i < count; i++) {
            int at = indexOf(text, old, start);
            steps = Cancellation.checkAfter(steps + at - start + old.length());
            result.append(text, start, at).append(replacement);
            start = at + old.length();
        }
        return result.append(text, start, text.length()).toString();
    }

    public static String translate(String text, String from, String to) {
        int targets = characters(to);
        StringBuilder result = new StringBuilder();
        for (int i = 0, steps = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
            steps = Cancellation.checkAfter(steps + 1 + from.length());
            int point = text.codePointAt(i);
            int at = from.indexOf(point);
            int index = at < 0 ? -1 : from.codePointCount(0, at);
            if (index < targets) {
                result.appendCodePoint(
                        index < 0 ? point : to.codePointAt(to.offsetByCodePoints(0, index)));
            }
        }
        return result.toString();
    }

    /** A negative count leaves off that many at the other end. */
    public static Slice left(Slice text, int count, Slice out) {
        return out.view(
                text, 0, text.bytesOf(count < 0 ? Math.max(0, text.characters() + count) : count));
    }

    public static Slice right(Slice text, int count, Slice out) {
        int start =
                text.bytesOf(
                        count < 0
                                ? -Math.max(count, -Integer.MAX_VALUE)
                                : Math.max(0, text.characters() - count));
        return out.view(text, start, text.length() - start);
    }

    public static String lpad(String text, int length) {
        return lpad(text, length, " ");
    }

    public static String lpad(String text, int length, String fill) {
        return padding(text, length, fill) + prefix(text, length);
    }

    public static String rpad(String text, int length) {
        return rpad(text, length, " ");
    }

    public static String rpad(String text, int length, String fill) {
        return prefix(text, length) + padding(text, length, fill);
    }

    public static String splitPart(String text, String separator, int field) {
        if (field == 0) {
            throw SqlState.INVALID_PARAMETER_VALUE.error("field position must not be zero");
        }
        int index = field < 0 ? occurrences(text, separator) + 1 + field : field - 1;
        int start = 0;
        for (int i = 0, steps = 0; i <= index; i++) {
            int end = indexOf(text, separator, start);
            if (i == index) {
                return text.substring(start, end < 0 ? text.length() : end);
            }
            if (end < 0) {
                break;
            }
            steps = Cancellation.checkAfter(steps + end - start + separator.length());
            start = end + separator.length();
        }
        return "";
    }

    public static boolean startsWith(Slice text, Slice prefix) {
        return prefix.length() <= text.length()
                && TextFunctions.matches(text, 0, prefix, 0, prefix.length());
    }

    public static String reverse(String text) {
        return new StringBuilder(text).reverse().toString();
    }

    public static String capitalize(String text) {
        StringBuilder result = new StringBuilder();
        boolean inWord = false;
        for (int i = 0, steps = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
            steps = Cancellation.checkAfter(steps + 1);
            int point = text.codePointAt(i);
            result.appendCodePoint(
                    inWord ? Character.toLowerCase(point) : Character.toUpperCase(point));
            inWord = Character.isLetterOrDigit(point);
        }
        return result.toString();
    }

    public static String overlay(String text, String inserted, int from) {
        return overlay(text, inserted, from, characters(inserted));
    }

    public static String overlay(String text, String inserted, int from, int count) {
        if (from < 1) {
            throw SqlState.SUBSTRING_ERROR.error("negative substring length not allowed");
        }
        return prefix(text, from - 1)
                + inserted
                + TextFunctions.substring(
                        Slice.of(text), IntegerFunctions.add(from, count), new Slice());
    }

    public static int codePoint(String text) {
        return text.isEmpty() ? 0 : text.codePointAt(0);
    }

    public static String character(int point) {
        if (point <= 0
                || point > Character.MAX_CODE_POINT
                || Character.getType(point) == Character.SURROGATE) {
            throw (point < 0 ? SqlState.INVALID_PARAMETER_VALUE : SqlState.PROGRAM_LIMIT_EXCEEDED)
                    .error("text cannot hold the character number " + point);
        }
        return Character.toString(point);
    }

    public static int bits(Slice value) {
        return IntegerFunctions.multiply(value.length(), Byte.SIZE);
    }

    /** Those that do not overlap. */
    static int occurrences(String text, String sought) {
        int count = 0;
        int steps = 0;
        for (int start = 0, at = indexOf(text, sought, 0);
                at >= 0;
                at = indexOf(text, sought, start)) {
            steps = Cancellation.checkAfter(steps + at - start + sought.length());
            start = at + sought.length();
            count++;
        }
        return count;
    }

    /**
     * As {@link String#indexOf}, but an empty text is found nowhere, and a long search can be
     * stopped.
     */
    static int indexOf(String text, String sought, int from) {
        if (sought.length() <= SHORT_PATTERN) {
            return sought.isEmpty() ? -1 : text.indexOf(sought, from);
        }
        int steps = 0;
        int at = text.indexOf(sought.charAt(0), from);
        for (;
                at >= 0 && !text.startsWith(sought, at);
                at = text.indexOf(sought.charAt(0), at + 1)) {
            steps = Cancellation.checkAfter(steps + sought.length());
        }
        return at;
    }

    static int characters(String text) {
        return text.codePointCount(0, text.length());
    }

    private static String padding(String text, int length, String fill) {
        if (fill.isEmpty() || length <= characters(text)) {
            return "";
        }
        int missing = length - characters(text);
        Cancellation.checkIfLong(missing);
        ValueText.checkedSize((long) missing * fill.length() / characters(fill));
        return fill.repeat(missing / characters(fill)) + prefix(fill, missing % characters(fill));
    }

    private static String prefix(String text, int count) {
        return text.substring(
                0, text.offsetByCodePoints(0, Math.max(0, Math.min(count, characters(text)))));
    }
}
