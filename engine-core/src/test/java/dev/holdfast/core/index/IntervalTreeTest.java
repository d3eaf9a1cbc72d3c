package dev.holdfast.core.index;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.page.Latch;
import dev.holdfast.core.page.PageCache;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class IntervalTreeTest {
    private static final int ROWS = 1500;
    private static final int ROUNDS = 10;

    private record Entry(int hash, long low, long high, int row) {
        boolean meets(Entry other) {
            return hash == other.hash && low <= other.high && other.low <= high;
        }
    }

    /** Small pages make deep trees of few rows. */
    @Property(tries = 60, seed = "7")
    void findsWhatAPassOverAllIntervalsFinds(
            @ForAll long seed,
            @ForAll @IntRange(min = 136, max = 700) int pageBytes,
            @ForAll @IntRange(min = 1, max = 30) int hashes) {
        Random random = new Random(seed);
        Map<Integer, Entry> model = new TreeMap<>();
        Latch latch = new Latch();
        try (PageCache cache = new PageCache(null, 1L << 30);
                Latch held = latch.hold()) {
            IntervalTree tree = new IntervalTree(cache, latch, pageBytes);
            for (int round = 0; round < ROUNDS; round++) {
                double removedShare = List.of(0.0, 0.1, 0.5, 0.98, 1.0).get(random.nextInt(5));
                for (int row = 0; row < ROWS; row++) {
                    Entry entry = model.getOrDefault(row, entry(random, hashes, row));
                    if (random.nextDouble() < removedShare) {
                        tree.remove(entry.hash, entry.low, row);
                        model.remove(row);
                    } else if (model.putIfAbsent(row, entry) == null) {
                        tree.add(entry.hash, entry.low, entry.high, row);
                    }
                }
                for (int search = 0; search < 30; search++) {
                    Entry wanted = entry(random, hashes, -1);
                    List<Integer> found = new ArrayList<>();
                    tree.visit(wanted.hash, wanted.low, wanted.high, row -> !found.add(row));
                    assertThat(found)
                            .isEqualTo(
                                    model.values().stream()
                                            .filter(wanted::meets)
                                            .sorted(Comparator.comparingLong(Entry::low))
                                            .map(Entry::row)
                                            .toList());
                }
                Map<Integer, Entry> reachable = new TreeMap<>();
                tree.forEachReachable(
                        (hash, low, high, row) ->
                                reachable.put(row, new Entry(hash, low, high, row)) == null);
                assertThat(reachable).isEqualTo(model);
            }
            model.values().forEach(entry -> tree.remove(entry.hash, entry.low, entry.row));
            assertThat(cache.dirtyBytes()).as("bytes in pages once every row is removed").isZero();
        }
    }

    private static Entry entry(Random random, int hashes, int row) {
        long low = random.nextInt(4000) - 2000L;
        long high = low + random.nextInt(1 << random.nextInt(11));
        return new Entry(
                random.nextInt(hashes) * 0x9E3779B9,
                random.nextInt(40) == 0 ? Long.MIN_VALUE : low,
                random.nextInt(40) == 0 ? Long.MAX_VALUE : high,
                row);
    }
}
