package dev.holdfast.core.type;

import dev.holdfast.core.error.SqlState;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.ZoneId;

/** Enums, and regclass and its kin, whose rank is an OID. All are boxed as {@link RankedLabel}. */
final class LabelType implements DataType {
    @Override
    public Object parse(SqlType type, String text, ZoneId zone) {
        if (type.enumeration() == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a "
                            + type.kind().shortName()
                            + " must be written as a literal or cast from an OID");
        }
        return type.enumeration().parse(text);
    }

    @Override
    public int compare(SqlType type, Object left, Object right) {
        return Long.compare(((RankedLabel) left).rank(), ((RankedLabel) right).rank());
    }

    @Override
    public long hash(long hash, SqlType type, Object value) {
        return ValueHash.mix(hash, ((RankedLabel) value).rank());
    }

    @Override
    public byte[] encode(SqlType type, Object value) {
        RankedLabel label = (RankedLabel) value;
        byte[] text = label.text().getBytes(StandardCharsets.UTF_8);
        return ByteBuffer.allocate(Long.BYTES + text.length)
                .putLong(label.rank())
                .put(text)
                .array();
    }

    @Override
    public Object decode(SqlType type, byte[] bytes) {
        if (type.enumeration() != null) {
            // The stored text is out of date once the label has been renamed.
            RankedLabel label = type.enumeration().withRank(ByteBuffer.wrap(bytes).getLong());
            if (label != null) {
                return label;
            }
        }
        String text =
                new String(bytes, Long.BYTES, bytes.length - Long.BYTES, StandardCharsets.UTF_8);
        return new RankedLabel(ByteBuffer.wrap(bytes).getLong(), text);
    }
}
