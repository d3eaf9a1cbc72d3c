package dev.holdfast.exec.load.infer;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.ValueHash;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The 64-bit hashes of a batch's values, each column's worked out once. Two integers never share a
 * hash. Equal values always do, so a key whose hashes all differ is certainly unique.
 */
final class KeyHashes {
    private static final long SEED = 0x243F6A8885A308D3L;

    private final long[][] hashes;
    private final BitSet hashed = new BitSet();
    private @Nullable Vector[] columns = new Vector[0];
    private int rows;
    private BitSet skipped = new BitSet();

    KeyHashes(int width) {
        this.hashes = new long[width][0];
    }

    void turnTo(@Nullable Vector[] batch, int size, BitSet unreadable) {
        columns = batch;
        rows = size;
        skipped = unreadable;
        hashed.clear();
    }

    /**
     * Puts those of a key of one or two columns in {@code into}, but for NULLs, and counts them.
     */
    int ofKey(List<Integer> key, long[] into) {
        Vector first = columns[key.get(0)];
        Vector last = columns[key.get(key.size() - 1)];
        if (first == null || last == null) {
            return 0;
        }
        System.arraycopy(ofColumn(key.get(0), first), 0, into, 0, rows);
        if (key.size() > 1) {
            long[] second = ofColumn(key.get(1), last);
            for (int row = 0; row < rows; row++) {
                into[row] = ValueHash.mix(ValueHash.mix(into[row], SEED), second[row]);
            }
        }
        if (skipped.isEmpty() && !first.hasNulls(rows) && !last.hasNulls(rows)) {
            return rows;
        }
        int count = 0;
        for (int row = 0; row < rows; row++) {
            into[count] = into[row];
            count += first.isNull(row) || last.isNull(row) || skipped.get(row) ? 0 : 1;
        }
        return count;
    }

    private long[] ofColumn(int place, Vector values) {
        if (!hashed.get(place)) {
            hashed.set(place);
            long[] into = hashes[place].length < rows ? new long[rows] : hashes[place];
            hashes[place] = into;
            if (values.type().kind().isText()) {
                for (int row = 0; row < rows; row++) {
                    into[row] =
                            values.isNull(row)
                                    ? 0
                                    : ofText(
                                            values.bytesAddress() + values.offset(row),
                                            values.length(row));
                }
            } else {
                Keys.hash(new Vector[] {values}, rows, SEED, into);
            }
        }
        return hashes[place];
    }

    /**
     * An index compares the keys that share a hash. Nothing does here, so the length is mixed in
     * first.
     */
    private static long ofText(long address, int length) {
        long hash = ValueHash.mix(SEED, length);
        int at = 0;
        for (; at + Long.BYTES <= length; at += Long.BYTES) {
            hash = ValueHash.mix(hash, Memory.getLong(address + at));
        }
        return at == length
                ? hash
                : ValueHash.mix(hash, Memory.getPartialLong(address + at, length - at));
    }
}
