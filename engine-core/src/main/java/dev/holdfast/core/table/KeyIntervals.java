package dev.holdfast.core.table;

import dev.holdfast.core.type.Range;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.math.BigDecimal;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A batch of keys as an {@link IntervalTree} sees them: a hash of the columns that must be equal,
 * and an interval that covers the first range. Keys that match have one hash and overlapping
 * intervals; the converse need not hold. Stored trees hold these intervals, so they are part of the
 * format.
 */
final class KeyIntervals {
    /** Those of the keys that can match another, which takes no NULL and no empty range. */
    final int[] positions;

    final int[] hashes;
    final long[] lows;
    final long[] highs;
    int size;

    KeyIntervals(List<KeyOperator> operators, Vector[] keys, int count, long seed) {
        positions = new int[count];
        hashes = new int[count];
        lows = new long[count];
        highs = new long[count];
        long[] wideHashes = new long[count];
        Keys.hash(
                IntStream.range(0, keys.length)
                        .filter(i -> operators.get(i) == KeyOperator.EQUAL)
                        .mapToObj(i -> keys[i])
                        .toArray(Vector[]::new),
                count,
                seed,
                wideHashes);
        int ranged = operators.indexOf(KeyOperator.OVERLAPS);
        for (int position = 0; position < count; position++) {
            if (hasNull(keys, position)) {
                continue;
            }
            Range range = ranged < 0 ? null : KeyOperator.range(keys[ranged], position);
            if (range == null || !range.isEmpty()) {
                positions[size] = position;
                hashes[size] = (int) (wideHashes[position] >>> Integer.SIZE);
                lows[size] = range == null ? Long.MIN_VALUE : image(range.lower());
                highs[size++] = range == null ? Long.MAX_VALUE : image(range.upper());
            }
        }
    }

    /**
     * An excluded upper end steps back, so that ranges which only touch are told apart without
     * reading them.
     */
    private static long image(Range.Bound bound) {
        Object value = bound.value();
        if (value == null) {
            return bound.isLower() ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
        if (value instanceof BigDecimal number) {
            long bits = Double.doubleToLongBits(number.doubleValue());
            return bits < 0 ? -(bits & Long.MAX_VALUE) : bits;
        }
        long whole = ((Number) value).longValue();
        return bound.isLower() || bound.inclusive() || whole == Long.MIN_VALUE ? whole : whole - 1;
    }

    private static boolean hasNull(Vector[] keys, int position) {
        for (Vector column : keys) {
            if (column.isNull(position)) {
                return true;
            }
        }
        return false;
    }
}
