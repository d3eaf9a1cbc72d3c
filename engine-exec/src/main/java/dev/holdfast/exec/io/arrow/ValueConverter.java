package dev.holdfast.exec.io.arrow;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.expr.function.Casts;
import java.time.ZoneOffset;
import java.util.Objects;
import org.apache.arrow.vector.types.pojo.ArrowType;
import org.jspecify.annotations.Nullable;

/**
 * Converts plain values by the rules of Arrow input, for a reader that lays them out as Arrow does
 * but has no Arrow vector.
 */
public final class ValueConverter {
    /** Takes the values that their SQL type cannot hold, each with the text that shows it. */
    public interface Faults {
        void add(int index, String text, SqlException error);
    }

    /**
     * Stands for a value that has no text. It must not pass for NULL in a file of rejected rows.
     */
    public static final String NO_TEXT = "\uFFFD";

    private final ArrowType source;
    private final ColumnDecoder decoder;

    /** {@code source} is Utf8, Binary, or a type of fixed width. */
    public ValueConverter(ArrowType source, SqlType columnType) {
        this.source = source;
        this.decoder = Objects.requireNonNull(ColumnDecoders.scalar(source, columnType.base()));
    }

    /** Whether the write pipeline takes values of one type for a column of the other. */
    public static boolean converts(SqlType from, SqlType to) {
        return (from.isArray() ? from.element() : from).kind().isText()
                || Casts.allows(from, to, Casts.Place.ASSIGNMENT);
    }

    /** A value inside a struct, a map or a list, as JSON. A map's key is always a string. */
    public static String json(SqlType type, @Nullable Object value, boolean asKey) {
        String text =
                value == null || value instanceof Boolean
                        ? String.valueOf(value)
                        : ValueText.format(type, value, ZoneOffset.UTC);
        TypeKind kind = type.kind();
        // NaN and the infinities are no JSON numbers.
        boolean bare =
                value == null
                        || kind.isJson()
                        || kind == TypeKind.BOOLEAN
                        || (kind.isNumber() && Character.isDigit(text.charAt(text.length() - 1)));
        return bare && !asKey ? text : JsonText.format(text);
    }

    /** The type that it gives. */
    public SqlType type() {
        return decoder.type();
    }

    /** Whether the values may lie in the target itself. Text and bytes must. */
    public boolean worksInPlace() {
        return !(decoder instanceof FixedDecoder fixed) || fixed.keepsWidth();
    }

    /**
     * Converts the values at an address to the rows of {@code target}, which has their validity
     * bits already. A value that goes to {@code faults} becomes NULL.
     */
    public void convert(long values, int count, Vector target, Faults faults) {
        ColumnDecoder.Faults report =
                (index, error) -> {
                    Bits.put(target.validityAddress(), index, false);
                    faults.add(index, text(values, index), error);
                };
        if (decoder instanceof FixedDecoder fixed) {
            fixed.decodeAt(values, count, target, report);
        } else if (type().kind().isText()) {
            TextCheck.check(target, count, report);
        }
    }

    private String text(long values, int index) {
        if (!(decoder instanceof FixedDecoder fixed)) {
            return NO_TEXT;
        }
        long at = values + (long) index * fixed.width();
        if (source instanceof ArrowType.Decimal decimal) {
            return NumberDecoders.wide(at, fixed.width(), decimal.getScale()).toPlainString();
        }
        long value = fixed.width() == Integer.BYTES ? Memory.getInt(at) : Memory.getLong(at);
        return source instanceof ArrowType.Int
                ? Long.toUnsignedString(value)
                : Long.toString(value);
    }
}
