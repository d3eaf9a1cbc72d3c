package dev.holdfast.core.type;

import dev.holdfast.core.memory.Memory;
import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.HexFormat;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.arrow.vector.types.pojo.ArrowType;

/** Uuid, boxed as {@link UUID} and stored in the order of its digits. */
final class UuidType implements DataType.Wide {
    private static final Pattern DIGITS = Pattern.compile("(?:\\p{XDigit}{4}-?){7}\\p{XDigit}{4}");

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        String body =
                text.startsWith("{") && text.endsWith("}")
                        ? text.substring(1, text.length() - 1)
                        : text;
        if (!DIGITS.matcher(body).matches()) {
            throw ValueText.invalid(TypeKind.UUID, text);
        }
        String digits = body.replace("-", "");
        return new UUID(
                HexFormat.fromHexDigitsToLong(digits, 0, 16),
                HexFormat.fromHexDigitsToLong(digits, 16, 32));
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        UUID first = (UUID) left;
        UUID second = (UUID) right;
        return first.getMostSignificantBits() != second.getMostSignificantBits()
                ? Long.compareUnsigned(
                        first.getMostSignificantBits(), second.getMostSignificantBits())
                : Long.compareUnsigned(
                        first.getLeastSignificantBits(), second.getLeastSignificantBits());
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        return ByteBuffer.allocate(Layout.BYTES16.width())
                .putLong(((UUID) value).getMostSignificantBits())
                .putLong(((UUID) value).getLeastSignificantBits())
                .array();
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        return new UUID(in.getLong(), in.getLong());
    }

    @Override
    public Object read(long at) {
        return new UUID(
                Long.reverseBytes(Memory.getLong(at)),
                Long.reverseBytes(Memory.getLong(at + Long.BYTES)));
    }

    @Override
    public void write(Object value, long at) {
        UUID uuid = (UUID) value;
        Memory.putLong(at, Long.reverseBytes(uuid.getMostSignificantBits()));
        Memory.putLong(at + Long.BYTES, Long.reverseBytes(uuid.getLeastSignificantBits()));
    }

    @Override
    public ArrowType arrowType(SqlType type) {
        return new ArrowType.FixedSizeBinary(Layout.BYTES16.width());
    }
}
