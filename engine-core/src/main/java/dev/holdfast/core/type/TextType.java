package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;

/**
 * Text, varchar, char and name, boxed as String and sorted by code point. Char ignores its padding.
 */
public final class TextType implements DataType {
    private static final int NAME_BYTES = 63;
    private static final int MAX_LENGTH = 10_485_760;

    public static SqlException tooLong(SqlType type) {
        return SqlState.STRING_DATA_RIGHT_TRUNCATION.error(
                "value too long for type " + type.base());
    }

    /** As many whole characters as fit in the bytes of a name. */
    public static String asName(String text) {
        CharBuffer rest = CharBuffer.wrap(text);
        StandardCharsets.UTF_8.newEncoder().encode(rest, ByteBuffer.allocate(NAME_BYTES), true);
        return text.substring(0, rest.position());
    }

    public static String withoutPadding(String text) {
        int end = text.length();
        while (end > 0 && text.charAt(end - 1) == ' ') {
            end--;
        }
        return text.substring(0, end);
    }

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        String checked = ValueText.checkedText(text);
        return type.kind() == TypeKind.NAME ? asName(checked) : checked;
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        return type.kind() == TypeKind.CHAR
                ? Slice.comparePadded(Slice.of((String) left), Slice.of((String) right))
                : Slice.compare(Slice.of((String) left), Slice.of((String) right));
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        Object significant = type.kind() == TypeKind.CHAR ? withoutPadding((String) value) : value;
        return ValueHash.mix(hash, encode(type, significant));
    }

    @Override
    public SqlType withModifiers(TypeKind kind, int precision, int scale) {
        if (kind == TypeKind.TEXT || kind == TypeKind.NAME) {
            return DataType.super.withModifiers(kind, precision, scale);
        }
        SqlType.requireModifier(precision, 1, MAX_LENGTH, "length for type " + kind.sqlName());
        return new SqlType(kind, precision, 0);
    }

    @Override
    public int typmod(SqlType type) {
        return type.precision() + SqlType.TYPMOD_HEADER;
    }

    @Override
    public SqlType ofTypmod(TypeKind kind, int typmod) {
        return kind == TypeKind.TEXT || kind == TypeKind.NAME || typmod <= SqlType.TYPMOD_HEADER
                ? SqlType.of(kind)
                : new SqlType(kind, typmod - SqlType.TYPMOD_HEADER, 0);
    }

    @Override
    public Object fit(SqlType type, Object value, boolean explicit) {
        String text = (String) value;
        int excess = text.codePointCount(0, text.length()) - type.precision();
        if (excess <= 0) {
            return type.kind() == TypeKind.CHAR ? text + " ".repeat(-excess) : text;
        }
        int end = text.offsetByCodePoints(0, type.precision());
        if (!explicit && withoutPadding(text).length() > end) {
            throw tooLong(type);
        }
        return text.substring(0, end);
    }
}
