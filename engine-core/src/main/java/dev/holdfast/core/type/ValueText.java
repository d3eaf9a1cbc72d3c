package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import java.time.ZoneId;
import java.util.HexFormat;

/** Values as text, in the forms that PostgreSQL reads and prints. */
public final class ValueText {

    private static final long MAX_VALUE_BYTES = 1 << 30;

    private ValueText() {}

    /** Returns the size of a value that is about to be built, unless it is too large. */
    public static int checkedSize(long bytes) {
        if (bytes > MAX_VALUE_BYTES) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED
                    .error("a value of " + bytes + " bytes is too long")
                    .withDetail("The limit is 1 GB.")
                    .blamingValue();
        }
        HeapLimit.requireValue(bytes);
        return (int) bytes;
    }

    /** Reads a value of the type's kind. The type's length or precision is not applied. */
    public static Object parse(SqlType type, String text, ZoneId zone) {
        return type.dataType().parse(type, text, zone);
    }

    public static String format(SqlType type, Object value, ZoneId zone) {
        return type.dataType().format(type, value, zone);
    }

    /** Refuses what UTF-8 text cannot hold: NUL, and half of a surrogate pair. */
    public static String checkedText(String text) {
        for (int i = 0; i < text.length(); i++) {
            char unit = text.charAt(i);
            if (unit == 0) {
                throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(
                        "invalid byte sequence for encoding \"UTF8\": 0x00");
            }
            if (Character.isSurrogate(unit) && Character.isBmpCodePoint(text.codePointAt(i++))) {
                String code = HexFormat.of().withUpperCase().toHexDigits(unit);
                throw SqlState.CHARACTER_NOT_IN_REPERTOIRE.error(
                        "text holds an unpaired surrogate, U+" + code);
            }
        }
        return text;
    }

    static SqlException invalid(TypeKind kind, String text) {
        return SqlState.INVALID_TEXT_REPRESENTATION.error(
                "invalid input syntax for type " + kind.sqlName() + ": \"" + text + "\"");
    }
}
