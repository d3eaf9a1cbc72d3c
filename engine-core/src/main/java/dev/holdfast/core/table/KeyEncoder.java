package dev.holdfast.core.table;

import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.memory.Bits;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.math.BigDecimal;
import java.util.stream.IntStream;

/**
 * Turns keys into index entries. An entry has a hash of the columns that must be equal and, if the
 * key has operators, an interval that covers its first range. Keys that match have one hash and
 * overlapping intervals; the converse need not hold. Entries are stored, so this is part of the
 * file format.
 */
record KeyEncoder(IndexKey key, long seed) {
    /** Fills in all but the rows. A key that can match no other gets no entry. */
    void encode(Vector[] keys, int count, IndexEntries into) {
        into.reserve(count);
        Keys.hash(key.isEquality() ? keys : equalColumns(keys), count, seed, into.keyHashes);
        findPresent(keys, count, into);
        if (!key.isEquality()) {
            encodeIntervals(keys, into);
        }
        takeHighBits(into);
    }

    private void findPresent(Vector[] keys, int count, IndexEntries into) {
        into.size = 0;
        for (int word = 0; word < Bits.words(count); word++) {
            long present = Bits.lowMask(count - word * Long.SIZE);
            for (int i = 0; i < keys.length; i++) {
                long valid = Bits.word(keys[i].validityAddress(), word);
                if ((present & ~valid) != 0 && !isNullAValue(i)) {
                    present &= valid;
                }
            }
            into.size = Bits.expand(present, word * Long.SIZE, into.positions, into.size);
        }
    }

    private static void takeHighBits(IndexEntries into) {
        for (int i = 0; i < into.size; i++) {
            into.hashes[i] = (int) (into.keyHashes[into.positions[i]] >>> Integer.SIZE);
        }
    }

    /** Encodes the keys of stored rows. */
    void encode(Vector[] keys, int[] rows, int count, IndexEntries into) {
        encode(keys, count, into);
        for (int i = 0; i < into.size; i++) {
            into.rows[i] = rows[into.positions[i]];
        }
    }

    private boolean isNullAValue(int column) {
        return key.isEquality() && key.nullable().contains(key.columns().get(column));
    }

    private Vector[] equalColumns(Vector[] keys) {
        return IntStream.range(0, keys.length)
                .filter(i -> key.operators().get(i) == KeyOperator.EQUAL)
                .mapToObj(i -> keys[i])
                .toArray(Vector[]::new);
    }

    /** Drops the entries of empty ranges, which overlap nothing. */
    private void encodeIntervals(Vector[] keys, IndexEntries into) {
        if (into.lows.length < into.size) {
            into.lows = new long[into.positions.length];
            into.highs = new long[into.positions.length];
        }
        int ranged = key.operators().indexOf(KeyOperator.OVERLAPS);
        int kept = 0;
        for (int i = 0; i < into.size; i++) {
            Range range = ranged < 0 ? null : KeyOperator.range(keys[ranged], into.positions[i]);
            if (range == null || !range.isEmpty()) {
                into.positions[kept] = into.positions[i];
                into.lows[kept] = range == null ? Long.MIN_VALUE : encode(range.lower());
                into.highs[kept++] = range == null ? Long.MAX_VALUE : encode(range.upper());
            }
        }
        into.size = kept;
    }

    /**
     * An excluded upper end steps back, so that ranges which only touch are told apart without
     * reading them.
     */
    private static long encode(Range.Bound bound) {
        Object value = bound.value();
        if (value == null) {
            return bound.isLower() ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
        if (value instanceof BigDecimal || NumericNaN.is(value)) {
            long bits = Double.doubleToLongBits(((Number) value).doubleValue());
            return bits < 0 ? -(bits & Long.MAX_VALUE) : bits;
        }
        long whole = ((Number) value).longValue();
        return bound.isLower() || bound.inclusive() || whole == Long.MIN_VALUE ? whole : whole - 1;
    }
}
