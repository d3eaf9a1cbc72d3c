package dev.holdfast.core.type;

import org.jspecify.annotations.Nullable;

/**
 * The steps of every key's hash. Stored indexes hold the results, so they are part of the format.
 */
public final class ValueHash {
    private static final long MULTIPLIER = 0x9E3779B97F4A7C15L;
    private static final long FINISHER = 0xD6E8FEB86659FD93L;
    private static final long NULL_WORD = 0x6A09E667F3BCC909L;

    private ValueHash() {}

    public static long mix(long hash, long word) {
        long mixed = (hash ^ word) * MULTIPLIER;
        mixed = (mixed ^ mixed >>> 32) * FINISHER;
        return mixed ^ mixed >>> 32;
    }

    public static long mix(long hash, SqlType type, @Nullable Object value) {
        return value == null ? mix(hash, NULL_WORD) : type.dataType().hash(hash, type, value);
    }

    public static long mixFloat(long hash, double value) {
        // Adding zero turns -0.0 into 0.0, and doubleToLongBits gives every NaN the same bits.
        return mix(hash, Double.doubleToLongBits(value + 0.0));
    }

    static long mix(long hash, byte[] bytes) {
        long mixed = hash;
        for (byte part : bytes) {
            mixed = mix(mixed, part);
        }
        return mixed;
    }
}
