package dev.holdfast.core.type;

import java.nio.ByteBuffer;
import java.time.ZoneId;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tid, boxed as {@link Tid} and stored as four bytes of block and two of position. */
final class TidType implements DataType {
    private static final Pattern TEXT = Pattern.compile("\\(\\s*(\\d{1,10}),\\s*(\\d{1,5})\\)");

    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        Matcher match = TEXT.matcher(text.trim());
        if (match.matches()) {
            Tid tid = new Tid(Long.parseLong(match.group(1)), Integer.parseInt(match.group(2)));
            if (tid.block() >>> Integer.SIZE == 0 && tid.position() >>> Short.SIZE == 0) {
                return tid;
            }
        }
        throw ValueText.invalid(TypeKind.TID, text);
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        Tid tid = (Tid) value;
        return ByteBuffer.allocate(Integer.BYTES + Short.BYTES)
                .putInt((int) tid.block())
                .putShort((short) tid.position())
                .array();
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        return new Tid(Integer.toUnsignedLong(in.getInt()), Short.toUnsignedInt(in.getShort()));
    }
}
