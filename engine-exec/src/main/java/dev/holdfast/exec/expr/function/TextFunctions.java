package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.ValueText;
import java.util.List;

/** Functions on text. Positions and lengths count characters. */
public final class TextFunctions {
    private static final Slice SPACE = Slice.of(" ");

    private TextFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String name : List.of("length", "char_length", "character_length")) {
            family.immutable(name + "(text) int4", "characters");
        }
        for (String signature :
                List.of(
                        "octet_length(text)",
                        "octet_length(bpchar)",
                        "octet_length(bytea)",
                        "length(bytea)")) {
            family.immutable(signature + " int4", "bytes");
        }
        for (String name : List.of("substring", "substr")) {
            family.immutable(name + "(text,int4) text", "substring");
            family.immutable(name + "(text,int4,int4) text", "substring");
        }
        for (String name : List.of("btrim", "ltrim", "rtrim")) {
            family.immutable(name + "(text) text", name);
            family.immutable(name + "(text,text) text", name);
        }
        family.immutable("||(text,text) text", "join");
        family.immutable("||(bytea,bytea) bytea", "join");
        family.immutable("upper(text) text", "upper");
        family.immutable("lower(text) text", "lower");
        family.immutable("repeat(text,int4) text", "repeat");
        family.immutable("strpos(text,text) int4", "position");
    }

    public static int characters(Slice text) {
        return text.characters();
    }

    public static int bytes(Slice text) {
        return text.length();
    }

    public static Slice join(Slice left, Slice right, Slice out) {
        byte[] bytes = out.build(ValueText.checkedSize((long) left.length() + right.length()));
        left.copyTo(bytes, 0);
        right.copyTo(bytes, left.length());
        return out;
    }

    public static Slice repeat(Slice text, int times, Slice out) {
        byte[] bytes = out.build(ValueText.checkedSize((long) text.length() * Math.max(0, times)));
        Cancellation.checkIfLong(out.length());
        if (out.length() > 0) {
            text.copyTo(bytes, 0);
        }
        for (int done = text.length(); done < out.length(); done *= 2) {
            System.arraycopy(bytes, 0, bytes, done, Math.min(done, out.length() - done));
        }
        return out;
    }

    public static Slice upper(Slice text, Slice out) {
        return changeCase(text, true, out);
    }

    public static Slice lower(Slice text, Slice out) {
        return changeCase(text, false, out);
    }

    public static Slice substring(Slice text, int from, Slice out) {
        int start = text.bytesOf(Math.max(from, 1) - 1);
        return out.view(text, start, text.length() - start);
    }

    public static Slice substring(Slice text, int from, int count, Slice out) {
        if (count < 0) {
            throw SqlState.SUBSTRING_ERROR.error("negative substring length not allowed");
        }
        int start = text.bytesOf(Math.max(from, 1) - 1);
        int end =
                text.bytesOf(
                        (int) Math.max(0, Math.min(Integer.MAX_VALUE, (long) from + count - 1)));
        return out.view(text, start, Math.max(0, end - start));
    }

    public static int position(Slice text, Slice sought) {
        int character = 1;
        int steps = 0;
        for (int at = 0;
                at + sought.length() <= text.length();
                at += widthAt(text, at), character++) {
            if (matches(text, at, sought, 0, sought.length())) {
                return character;
            }
            steps = Cancellation.checkAfter(steps + sought.length());
        }
        return 0;
    }

    public static Slice btrim(Slice text, Slice out) {
        return btrim(text, SPACE, out);
    }

    public static Slice btrim(Slice text, Slice set, Slice out) {
        return rtrim(ltrim(text, set, out), set, out);
    }

    public static Slice ltrim(Slice text, Slice out) {
        return ltrim(text, SPACE, out);
    }

    public static Slice ltrim(Slice text, Slice set, Slice out) {
        int start = 0;
        int steps = 0;
        while (start < text.length() && isIn(set, text, start)) {
            steps = Cancellation.checkAfter(steps + set.length());
            start += widthAt(text, start);
        }
        return out.view(text, start, text.length() - start);
    }

    public static Slice rtrim(Slice text, Slice out) {
        return rtrim(text, SPACE, out);
    }

    public static Slice rtrim(Slice text, Slice set, Slice out) {
        int end = text.length();
        for (int at = end - 1, steps = 0; at >= 0; at--) {
            if ((text.byteAt(at) & 0xC0) != 0x80) {
                if (!isIn(set, text, at)) {
                    break;
                }
                end = at;
                steps = Cancellation.checkAfter(steps + set.length());
            }
        }
        return out.view(text, 0, end);
    }

    /** The bytes in the UTF-8 character that starts at {@code at}. */
    static int widthAt(Slice text, int at) {
        int first = text.byteAt(at);
        return first >= 0 ? 1 : Integer.numberOfLeadingZeros(~first << 24);
    }

    static boolean matches(Slice text, int at, Slice other, int otherAt, int length) {
        for (int i = 0; i < length; i++) {
            if (text.byteAt(at + i) != other.byteAt(otherAt + i)) {
                return false;
            }
        }
        return true;
    }

    private static boolean isIn(Slice set, Slice text, int at) {
        int width = widthAt(text, at);
        for (int i = 0; i + width <= set.length(); i++) {
            if (matches(text, at, set, i, width)) {
                return true;
            }
        }
        return false;
    }

    private static Slice changeCase(Slice text, boolean upper, Slice out) {
        byte[] bytes = out.build(text.length());
        int first = upper ? 'a' : 'A';
        for (int i = 0; i < text.length(); i++) {
            byte ascii = text.byteAt(i);
            if (ascii < 0) {
                return Slice.of(changeCase(text.toString(), upper));
            }
            bytes[i] = (byte) (ascii >= first && ascii < first + 26 ? ascii ^ 0x20 : ascii);
        }
        return out;
    }

    private static String changeCase(String text, boolean upper) {
        StringBuilder changed = new StringBuilder(text.length());
        for (int at = 0, steps = 0; at < text.length(); at = text.offsetByCodePoints(at, 1)) {
            steps = Cancellation.checkAfter(steps + 1);
            int point = text.codePointAt(at);
            changed.appendCodePoint(
                    upper ? Character.toUpperCase(point) : Character.toLowerCase(point));
        }
        return changed.toString();
    }
}
