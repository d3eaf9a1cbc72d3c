package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import java.nio.charset.StandardCharsets;

/** Searching and editing a bytea. Its bytes are handled as the characters of Latin-1 text. */
public final class ByteStringFunctions {
    private ByteStringFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("strpos(bytea,bytea) int4", "position");
        family.immutable("overlay(bytea,bytea,int4) bytea", "overlay");
        family.immutable("overlay(bytea,bytea,int4,int4) bytea", "overlay");
        family.immutable("get_byte(bytea,int4) int4", "byteAt");
        family.immutable("set_byte(bytea,int4,int4) bytea", "withByte");
    }

    public static int position(byte[] value, byte[] sought) {
        return StringFunctions.indexOf(text(value), text(sought), 0) + 1;
    }

    public static byte[] overlay(byte[] value, byte[] part, int from) {
        return overlay(value, part, from, part.length);
    }

    public static byte[] overlay(byte[] value, byte[] part, int from, int count) {
        return StringFunctions.overlay(text(value), text(part), from, count)
                .getBytes(StandardCharsets.ISO_8859_1);
    }

    public static int byteAt(byte[] value, int index) {
        return value[checked(index, value)] & 0xFF;
    }

    public static byte[] withByte(byte[] value, int index, int replacement) {
        byte[] changed = value.clone();
        changed[checked(index, value)] = (byte) replacement;
        return changed;
    }

    private static int checked(int index, byte[] value) {
        if (index < 0 || index >= value.length) {
            throw SqlState.ARRAY_SUBSCRIPT_ERROR.error(
                    "index " + index + " out of valid range, 0.." + (value.length - 1));
        }
        return index;
    }

    private static String text(byte[] value) {
        return new String(value, StandardCharsets.ISO_8859_1);
    }
}
