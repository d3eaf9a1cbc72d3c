package dev.holdfast.core.index;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.PageCache;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.VectorPool;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.roaringbitmap.RoaringBitmap;

class HashTableTest {
    private static final int ROWS = 40_000;
    private static final int ROUNDS = 12;

    /**
     * {@code keptBits} of each hash are random, so that with few of them nearly all rows collide.
     */
    @Property(tries = 40, seed = "7")
    void holdsWhatAPlainMultimapHolds(
            @ForAll long seed,
            @ForAll boolean keysRepeat,
            @ForAll @IntRange(min = 0, max = 32) int keptBits,
            @ForAll boolean inRuns) {
        Random random = new Random(seed);
        int mask =
                Integer.rotateLeft(
                        (int) ((1L << keptBits) - 1),
                        keptBits > 12 ? Integer.SIZE - keptBits : random.nextInt(Integer.SIZE));
        try (PageCache cache = new PageCache(null, 1L << 30);
                VectorPool vectors = new VectorPool(cache);
                Arena arena = vectors.arena()) {
            Latch latch = new Latch();
            Pair pair =
                    new Pair(
                            new HashTable(cache, latch, keysRepeat),
                            inRuns ? new EntryRun(arena) : null);
            try (Latch held = latch.hold()) {
                for (int round = 0; round < ROUNDS; round++) {
                    int[] rows =
                            random.ints(random.nextInt(1 << random.nextInt(16)), 0, ROWS)
                                    .distinct()
                                    .toArray();
                    if (random.nextInt(3) > 0) {
                        pair.add(
                                Arrays.stream(rows)
                                        .filter(row -> !pair.hashOf.containsKey(row))
                                        .toArray(),
                                () -> random.nextInt() & mask);
                    } else {
                        pair.remove(rows, random.nextInt() & mask);
                    }
                    pair.compare(random.nextInt());
                }
            }
        }
    }

    private static IndexEntries entries(int[] hashes, int[] rows) {
        IndexEntries entries = new IndexEntries();
        entries.hashes = hashes.clone();
        entries.rows = rows.clone();
        entries.size = rows.length;
        return entries;
    }

    /** A hash table and its model. */
    private static final class Pair {
        final HashTable table;
        final EntryRun run;
        final Map<Integer, Integer> hashOf = new HashMap<>();
        final Map<Integer, Set<Integer>> rowsOf = new HashMap<>();

        Pair(HashTable table, EntryRun run) {
            this.table = table;
            this.run = run;
        }

        void add(int[] rows, IntSupplier nextHash) {
            int[] hashes = IntStream.generate(nextHash).limit(rows.length).toArray();
            RoaringBitmap expected = new RoaringBitmap();
            for (int i = 0; i < rows.length; i++) {
                Set<Integer> same = rowsOf.computeIfAbsent(hashes[i], hash -> new HashSet<>());
                if (!same.isEmpty()) {
                    expected.add(rows[i]);
                }
                same.add(rows[i]);
                hashOf.put(rows[i], hashes[i]);
            }
            RoaringBitmap collided = new RoaringBitmap();
            IndexEntries entries = entries(hashes, rows);
            if (run == null) {
                table.add(entries, collided);
            } else {
                run.start(4);
                run.add(entries);
                table.expect(rows.length);
                run.drain(entries, () -> table.add(entries, collided));
            }
            assertThat(collided.toArray()).isEqualTo(expected.toArray());
        }

        /** Rows that are absent are asked for under {@code anyHash}. */
        void remove(int[] rows, int anyHash) {
            table.remove(
                    entries(
                            Arrays.stream(rows)
                                    .map(row -> hashOf.getOrDefault(row, anyHash))
                                    .toArray(),
                            rows));
            for (int row : rows) {
                if (hashOf.containsKey(row)) {
                    rowsOf.get(hashOf.remove(row)).remove(row);
                }
            }
        }

        void compare(int strangeHash) {
            rowsOf.putIfAbsent(strangeHash, new HashSet<>());
            int[] hashes = rowsOf.keySet().stream().mapToInt(Integer::intValue).toArray();
            int[] first = new int[hashes.length];
            table.findFirst(hashes, hashes.length, first);
            for (int i = 0; i < hashes.length; i++) {
                List<Integer> found = new ArrayList<>();
                table.visit(hashes[i], row -> !found.add(row));
                Set<Integer> expected = rowsOf.get(hashes[i]);
                if (found.size() != expected.size()
                        || !expected.equals(new HashSet<>(found))
                        || first[i] != (found.isEmpty() ? HashTable.NONE : found.get(0))) {
                    throw new AssertionError(
                            "hash "
                                    + hashes[i]
                                    + " gives "
                                    + found
                                    + " and first "
                                    + first[i]
                                    + ", not "
                                    + expected);
                }
            }
        }
    }
}
