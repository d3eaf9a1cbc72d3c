package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Locale;

/**
 * Searching and editing a bytea, for which its bytes stand in as Latin-1 text, and its conversion
 * to and from text.
 */
public final class ByteStringFunctions {
    private ByteStringFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("strpos(bytea,bytea) int4", "position");
        family.immutable("overlay(bytea,bytea,int4) bytea", "overlay");
        family.immutable("overlay(bytea,bytea,int4,int4) bytea", "overlay");
        family.immutable("get_byte(bytea,int4) int4", "byteAt");
        family.immutable("set_byte(bytea,int4,int4) bytea", "withByte");
        family.stable("convert_to(text,text) bytea", "encode");
        family.stable("convert_from(bytea,text) text", "decode");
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

    public static byte[] encode(String text, String encoding) {
        Charset charset = charset(encoding);
        if (!charset.newEncoder().canEncode(text)) {
            throw SqlState.UNTRANSLATABLE_CHARACTER.error(
                    "a character of the text has no equivalent in encoding \"" + encoding + "\"");
        }
        return text.getBytes(charset);
    }

    public static String decode(byte[] value, String encoding) {
        String problem = "invalid byte sequence for encoding \"" + encoding + "\"";
        try {
            String text = charset(encoding).newDecoder().decode(ByteBuffer.wrap(value)).toString();
            if (text.indexOf(0) >= 0) {
                throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(problem + ": 0x00");
            }
            return text;
        } catch (CharacterCodingException e) {
            throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(problem).because(e);
        }
    }

    private static Charset charset(String encoding) {
        return switch (encoding.toUpperCase(Locale.ROOT).replace("-", "").replace("_", "")) {
            case "UTF8", "UNICODE" -> StandardCharsets.UTF_8;
            case "LATIN1", "ISO88591" -> StandardCharsets.ISO_8859_1;
            default ->
                    throw SqlState.FEATURE_NOT_SUPPORTED
                            .error("the encoding \"" + encoding + "\" is not supported")
                            .withHint("Use UTF8 or LATIN1.");
        };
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
