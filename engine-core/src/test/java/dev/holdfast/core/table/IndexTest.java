package dev.holdfast.core.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.RoaringBitmap;

class IndexTest {
    private static final long HASH_SEED = 42;
    private static final IndexKey KEY = new IndexKey(List.of(0), Set.of(), false, List.of());

    /**
     * Different keys with the same stored hash, so that only comparing them can tell them apart.
     */
    private static final long[] KEYS = collidingKeys();

    @Test
    void theKeysOfThisTestCollide() {
        assertThat(KEYS).doesNotHaveDuplicates().hasSizeGreaterThan(8);
    }

    @Property(tries = 60, seed = "11")
    void findsTheLiveRowsOfEachKey(@ForAll long seed, @ForAll boolean builtLate) {
        Random random = new Random(seed);
        try (Store store = Store.inMemory(1L << 30);
                Arena arena = store.vectors().arena()) {
            Table table = new Table(1, store.cache(), store.vectors());
            table.add(new StoredColumn(0, SqlType.BIGINT, null));
            Map<Integer, Long> committed = new HashMap<>();
            Index index = null;
            for (int step = 0; step < 30; step++) {
                if (step == (builtLate ? 10 : 0)) {
                    index = table.addIndex(2, KEY, HASH_SEED);
                    index.build(new Interrupts());
                }
                Transaction transaction = store.transactions().begin(new Interrupts());
                Map<Integer, Long> seen = new HashMap<>(committed);
                insert(table, transaction, random, seen, arena);
                int[] doomed =
                        seen.keySet().stream()
                                .filter(row -> random.nextInt(4) == 0)
                                .mapToInt(Integer::intValue)
                                .toArray();
                table.writer().delete(Snapshot.latest(transaction), doomed, doomed.length, null);
                Arrays.stream(doomed).forEach(seen::remove);
                if (index != null) {
                    assertThat(lookUp(index, transaction, arena)).isEqualTo(seen);
                    assertThat(settledKeys(index, transaction, arena))
                            .isEqualTo(Set.copyOf(seen.values()));
                }
                if (random.nextBoolean()) {
                    store.commit(transaction, true, () -> {});
                    committed = seen;
                } else {
                    store.rollback(transaction);
                }
            }
        }
    }

    private static void insert(
            Table table,
            Transaction transaction,
            Random random,
            Map<Integer, Long> model,
            Arena arena) {
        long[] keys =
                random.ints(random.nextInt(40), 0, KEYS.length).mapToLong(i -> KEYS[i]).toArray();
        Batch batch = Batch.of(keys.length, vectorOf(keys, arena));
        int[] rows = new int[keys.length];
        for (Index index : table.writer().insert(transaction, batch, rows)) {
            IndexWriter writer = new IndexWriter(index, arena, new RoaringBitmap());
            writer.add(batch, rows, random.nextBoolean());
            writer.flush();
            RoaringBitmap suspects = writer.suspects();
            Set<Long> earlier = new HashSet<>(model.values());
            for (int i = 0; i < keys.length; i++) {
                assertThat(earlier.add(keys[i]) || suspects.contains(rows[i]))
                        .as("a duplicate is a suspect")
                        .isTrue();
            }
        }
        IntStream.range(0, keys.length).forEach(i -> model.put(rows[i], keys[i]));
    }

    private static Map<Integer, Long> lookUp(Index index, Transaction transaction, Arena arena) {
        Map<Integer, Long> found = new HashMap<>();
        index.probe(transaction, arena)
                .find(
                        new Vector[] {vectorOf(KEYS, arena)},
                        KEYS.length,
                        (position, row, status) -> {
                            if (!status.isGone()) {
                                assertThat(found.put(row, KEYS[position])).isNull();
                            }
                            return false;
                        });
        return found;
    }

    /** The keys that are there, by a visitor that lets the probe mark them unvisited. */
    private static Set<Long> settledKeys(Index index, Transaction transaction, Arena arena) {
        byte[] settled = new byte[KEYS.length];
        index.probe(transaction, arena)
                .find(
                        new Vector[] {vectorOf(KEYS, arena)},
                        KEYS.length,
                        new IndexProbe.Visitor() {
                            @Override
                            public byte[] settledKeys() {
                                return settled;
                            }

                            @Override
                            public boolean visit(int position, int row, RowStatus status) {
                                if (status.isSettled()) {
                                    settled[position] = IndexProbe.SETTLED;
                                }
                                return status.isSettled();
                            }
                        });
        return IntStream.range(0, KEYS.length)
                .filter(i -> settled[i] == IndexProbe.SETTLED)
                .mapToObj(i -> KEYS[i])
                .collect(Collectors.toSet());
    }

    private static Vector vectorOf(long[] values, Arena arena) {
        Vector vector = arena.vector(SqlType.BIGINT).reserve(values.length);
        IntStream.range(0, values.length).forEach(i -> vector.setLong(i, values[i]));
        return vector;
    }

    /** Among 300,000 keys, about ten pairs share 32 bits of their hashes. */
    private static long[] collidingKeys() {
        long[] candidates = IntStream.range(0, 300_000).asLongStream().toArray();
        long[] hashes = new long[candidates.length];
        try (Store store = Store.inMemory(1L << 30);
                Arena arena = store.vectors().arena()) {
            Keys.hash(
                    new Vector[] {vectorOf(candidates, arena)},
                    candidates.length,
                    HASH_SEED,
                    hashes);
        }
        return Arrays.stream(candidates)
                .boxed()
                .collect(Collectors.groupingBy(key -> hashes[key.intValue()] >>> Integer.SIZE))
                .values()
                .stream()
                .filter(same -> same.size() > 1)
                .flatMap(List::stream)
                .mapToLong(Long::longValue)
                .sorted()
                .toArray();
    }
}
