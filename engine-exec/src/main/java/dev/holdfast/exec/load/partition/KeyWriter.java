package dev.holdfast.exec.load.partition;

import dev.holdfast.core.memory.Memory;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.function.IntConsumer;

/** Appends keys to their partitions, for one thread. */
public final class KeyWriter {
    private final KeyPartitions target;
    private final long seed;
    private final int blockBytes;
    private final int maxWords;

    /**
     * For each partition, where its open block is written next and where that ends; both 0 if it
     * has none.
     */
    private final long[] next = new long[KeyPartitions.COUNT];

    private final long[] ends = new long[KeyPartitions.COUNT];

    private long[] hashes = {};

    /** Keys that are to meet are written with the same seed. */
    public KeyWriter(KeyPartitions target, long seed) {
        this.target = target;
        this.seed = seed;
        this.blockBytes = target.store.blockBytes;
        this.maxWords =
                Math.min(
                        KeyPartitions.MAX_WORDS,
                        (blockBytes - KeyPartitions.EXACT_BYTES) / Long.BYTES);
    }

    /**
     * Adds the keys at the first {@code count} of some positions.
     *
     * @param lines by position
     * @param inexact hears the line of each key that should be exact and is not, being too long or
     *     having a NULL. It is kept by its hash.
     */
    public void add(
            Vector[] key, int size, int[] positions, int count, int[] lines, IntConsumer inexact) {
        if (hashes.length < size) {
            hashes = new long[size];
        }
        Keys.hash(key, size, seed, hashes);
        if (!target.exact) {
            addHashes(positions, count, lines);
            return;
        }
        // A step of the hash is a bijection. So if the hashes and all other columns are equal, a
        // last integer is too.
        int spelt = key.length - (key[key.length - 1].layout().isInteger() ? 1 : 0);
        if (spelt == 0 && !key[0].hasNulls(size)) {
            addIntegers(positions, count, lines);
            return;
        }
        for (int i = 0; i < count; i++) {
            int position = positions[i];
            int words = words(key, spelt, position);
            if (words < 0) {
                inexact.accept(lines[position]);
            }
            long entry = openExact(hashes[position], lines[position], Math.max(0, words));
            if (words > 0) {
                spell(key, spelt, position, entry + KeyPartitions.EXACT_BYTES, words);
            }
        }
    }

    /** Hands over the blocks that are partly filled. */
    public void finish() {
        for (int partition = 0; partition < KeyPartitions.COUNT; partition++) {
            close(partition);
        }
    }

    private void addHashes(int[] positions, int count, int[] lines) {
        for (int i = 0; i < count; i++) {
            long hash = hashes[positions[i]];
            Memory.putLong(
                    open(KeyPartitions.partition(hash), KeyPartitions.HEAD_BYTES),
                    KeyPartitions.head(hash, lines[positions[i]]));
        }
    }

    private void addIntegers(int[] positions, int count, int[] lines) {
        for (int i = 0; i < count; i++) {
            openExact(hashes[positions[i]], lines[positions[i]], 0);
        }
    }

    private long openExact(long hash, int line, int words) {
        long entry =
                open(KeyPartitions.partition(hash), KeyPartitions.EXACT_BYTES + words * Long.BYTES);
        Memory.putLong(entry, KeyPartitions.head(hash, line));
        Memory.putInt(entry + KeyPartitions.HEAD_BYTES, KeyPartitions.tail(hash, words));
        return entry;
    }

    private long open(int partition, int length) {
        if (next[partition] + length > ends[partition]) {
            renew(partition);
        }
        long entry = next[partition];
        next[partition] = entry + length;
        return entry;
    }

    private void renew(int partition) {
        close(partition);
        next[partition] = target.store.take();
        ends[partition] = next[partition] + blockBytes;
    }

    private void close(int partition) {
        if (ends[partition] != 0) {
            long start = ends[partition] - blockBytes;
            target.add(partition, start, (int) (next[partition] - start));
            next[partition] = 0;
            ends[partition] = 0;
        }
    }

    /** How many words {@link #spell} needs, or -1 if it cannot be done. */
    private int words(Vector[] key, int spelt, int position) {
        long bytes = 0;
        for (int i = 0; i < key.length; i++) {
            Vector column = key[i];
            if (column.isNull(position)) {
                return -1;
            }
            if (i < spelt) {
                bytes +=
                        isWord(column)
                                ? Long.BYTES
                                : Short.BYTES + (long) Keys.significantLength(column, position);
            }
        }
        long words = (bytes + Long.BYTES - 1) / Long.BYTES;
        return words > maxWords ? -1 : (int) words;
    }

    /**
     * Keys with the same words are equal. Equal keys may have different words, as 1.0 and 1.00 do.
     */
    private static void spell(Vector[] key, int spelt, int position, long start, int words) {
        Memory.putLong(start + (words - 1L) * Long.BYTES, 0);
        long at = start;
        for (int i = 0; i < spelt; i++) {
            Vector column = key[i];
            if (isWord(column)) {
                Memory.putLong(
                        at,
                        column.layout() != Layout.BIT
                                ? column.getLong(position)
                                : column.getBoolean(position) ? 1 : 0);
                at += Long.BYTES;
            } else {
                int length = Keys.significantLength(column, position);
                Memory.putShort(at, (short) length);
                Memory.copy(column.address(position), at + Short.BYTES, length);
                at += Short.BYTES + length;
            }
        }
    }

    private static boolean isWord(Vector column) {
        return column.layout().isInteger() || column.layout() == Layout.BIT;
    }
}
