package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The hash by which PostgreSQL picks a row's partition. It must be the same here, since a dump
 * names the partition of each row. It is {@link Lookup3} over the bytes that PostgreSQL stores,
 * with a fixed seed.
 */
public final class PartitionHash {
    private static final long SEED = 0x7A5B22367996DCFDL;
    private static final int DAYS_UNTIL_2000 = 10_957;
    private static final long MICROS_UNTIL_2000 = DAYS_UNTIL_2000 * 86_400_000_000L;
    private static final BigInteger NUMERIC_BASE = BigInteger.valueOf(10_000);
    private static final Set<TypeKind> HASHED =
            EnumSet.of(
                    TypeKind.BOOLEAN,
                    TypeKind.SMALLINT,
                    TypeKind.INTEGER,
                    TypeKind.BIGINT,
                    TypeKind.NUMERIC,
                    TypeKind.TEXT,
                    TypeKind.VARCHAR,
                    TypeKind.CHAR,
                    TypeKind.NAME,
                    TypeKind.BYTEA,
                    TypeKind.DATE,
                    TypeKind.TIME,
                    TypeKind.TIMESTAMP,
                    TypeKind.TIMESTAMPTZ,
                    TypeKind.UUID);

    private PartitionHash() {}

    public static boolean supports(SqlType type) {
        return HASHED.contains(type.kind());
    }

    /** Takes the next value of a key into its hash, which starts at 0. */
    public static long add(long hash, SqlType type, @Nullable Object value) {
        return value == null
                ? hash
                : hash ^ (of(type, value) + 0x49A0F4DD15E5A8E3L + (hash << 54) + (hash >>> 7));
    }

    private static long of(SqlType type, Object value) {
        return switch (type.kind()) {
            case BOOLEAN -> ofLong((Boolean) value ? 1 : 0);
            case SMALLINT, INTEGER, BIGINT, TIME -> ofLong(((Number) value).longValue());
            case DATE -> {
                int days = ((Number) value).intValue();
                yield ofLong(
                        days == Integer.MAX_VALUE || days == Integer.MIN_VALUE
                                ? days
                                : days - DAYS_UNTIL_2000);
            }
            case TIMESTAMP, TIMESTAMPTZ -> {
                long micros = (Long) value;
                yield ofLong(
                        micros == Long.MAX_VALUE || micros == Long.MIN_VALUE
                                ? micros
                                : micros - MICROS_UNTIL_2000);
            }
            case NUMERIC -> value instanceof BigDecimal number ? ofNumber(number) : SEED;
            case TEXT, VARCHAR, NAME, CHAR -> {
                byte[] text = ((String) value).getBytes(StandardCharsets.UTF_8);
                yield ofBytes(
                        text,
                        type.kind() == TypeKind.CHAR
                                ? Slice.of(text).lengthWithoutPadding()
                                : text.length);
            }
            case BYTEA -> ofBytes((byte[]) value, ((byte[]) value).length);
            case UUID ->
                    ofBytes(
                            ByteBuffer.allocate(16)
                                    .putLong(((UUID) value).getMostSignificantBits())
                                    .putLong(((UUID) value).getLeastSignificantBits())
                                    .array(),
                            16);
            default ->
                    throw SqlState.FEATURE_NOT_SUPPORTED.error(
                            "hash partitioning by type " + type + " is not supported");
        };
    }

    /** Integers of every width hash alike. */
    private static long ofLong(long value) {
        int high = (int) (value >>> 32);
        return Lookup3.ofInt((int) value ^ (value >= 0 ? high : ~high), SEED);
    }

    /**
     * The digits to the base 10,000 without the zeros at either end, and the place of the first.
     */
    private static long ofNumber(BigDecimal number) {
        if (number.signum() == 0) {
            return SEED - 1;
        }
        BigDecimal bare = number.abs().stripTrailingZeros();
        int fractionDigits = Math.floorDiv(bare.scale() + 3, 4);
        Deque<Short> digits = new ArrayDeque<>();
        for (BigInteger rest = bare.setScale(4 * fractionDigits).unscaledValue();
                rest.signum() > 0;
                rest = rest.divide(NUMERIC_BASE)) {
            digits.push(rest.mod(NUMERIC_BASE).shortValue());
        }
        ByteBuffer bytes = ByteBuffer.allocate(2 * digits.size()).order(ByteOrder.LITTLE_ENDIAN);
        digits.forEach(bytes::putShort);
        return ofBytes(bytes.array(), bytes.capacity()) ^ (digits.size() - 1 - fractionDigits);
    }

    private static long ofBytes(byte[] bytes, int length) {
        return Lookup3.ofBytes(bytes, length, SEED);
    }
}
