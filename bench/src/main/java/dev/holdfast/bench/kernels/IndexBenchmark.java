package dev.holdfast.bench.kernels;

import dev.holdfast.bench.data.Workload;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.IndexKey;
import dev.holdfast.core.table.IndexProbe;
import dev.holdfast.core.table.IndexWriter;
import dev.holdfast.core.table.RowStatus;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;
import org.roaringbitmap.RoaringBitmap;

/** Claiming and probing a million random keys, beside as many random reads of as many bytes. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@OperationsPerInvocation(IndexBenchmark.KEYS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(1)
public class IndexBenchmark {
    static final int KEYS = 1 << 20;
    private static final int BATCH = 4096;
    private static final IndexKey KEY = new IndexKey(List.of(0), Set.of(), false, List.of());

    /** The index has two slots per key, and a probe also reads the key's row. */
    private static final int WORDS = 3 * KEYS;

    private final Fixture fixture = new Fixture();
    private final Table table;
    private final IndexProbe probe;
    private final Vector words = fixture.arena.vector(SqlType.BIGINT).reserve(WORDS);
    private final List<Vector[]> sought = new ArrayList<>();
    private int found;

    public IndexBenchmark() {
        TableDef keys = fixture.define("keys", "(id BIGINT PRIMARY KEY)");
        table = fixture.store.structures().table(keys.storeId());
        Transaction loading = fixture.store.transactions().begin(new Interrupts());
        IndexWriter feed =
                new IndexWriter(table.indexes().get(0), fixture.arena, new RoaringBitmap());
        int[] rows = new int[BATCH];
        for (int first = 0; first < KEYS; first += BATCH) {
            int from = first;
            Batch batch =
                    fixture.batchOf(keys, BATCH, row -> List.of(Workload.key((long) from + row)));
            table.writer().insert(loading, batch, rows);
            feed.add(batch, rows, false);
            sought.add(
                    KEY.of(
                            fixture.batchOf(
                                    keys,
                                    BATCH,
                                    row ->
                                            List.of(
                                                    Workload.key(
                                                            Workload.key((long) from + row)
                                                                    % KEYS)))));
        }
        fixture.store.commit(loading, true, () -> {});
        probe =
                table.indexes()
                        .get(0)
                        .probe(fixture.store.transactions().begin(new Interrupts()), fixture.arena);
        words.fill(0, WORDS, 1L);
    }

    @TearDown
    public void close() {
        fixture.close();
    }

    /** Two reads per key, as a probe makes: one of the index and one of the table. */
    @Benchmark
    public long randomReads() {
        long sum = 0;
        for (Vector[] keys : sought) {
            for (int row = 0; row < BATCH; row++) {
                int random = (int) keys[0].getLong(row);
                sum +=
                        words.getLong(random & (2 * KEYS - 1))
                                + words.getLong(2 * KEYS + (random >>> 12));
            }
        }
        return sum;
    }

    @Benchmark
    public int probe() {
        found = 0;
        for (Vector[] keys : sought) {
            probe.find(
                    keys,
                    BATCH,
                    (position, row, status) -> {
                        found += status.isSettled() ? 1 : 0;
                        return true;
                    });
        }
        return allFound();
    }

    /** Asks only whether each key is there, as a foreign key does. */
    @Benchmark
    public int probeForParent() {
        byte[] settled = new byte[BATCH];
        IndexProbe.Visitor visitor =
                new IndexProbe.Visitor() {
                    @Override
                    public byte[] settledKeys() {
                        return settled;
                    }

                    @Override
                    public boolean visit(int position, int row, RowStatus status) {
                        settled[position] = status.isSettled() ? IndexProbe.SETTLED : 0;
                        return true;
                    }
                };
        found = 0;
        for (Vector[] keys : sought) {
            Arrays.fill(settled, (byte) 0);
            probe.find(keys, BATCH, visitor);
            for (byte state : settled) {
                found += state == IndexProbe.SETTLED ? 1 : 0;
            }
        }
        return allFound();
    }

    private int allFound() {
        if (found != KEYS) {
            throw new IllegalStateException("only " + found + " keys were found");
        }
        return found;
    }

    /** Builds a second index on the keys, as a load or a new constraint does. */
    @Benchmark
    public RoaringBitmap claim() {
        Index index = table.addIndex(0, KEY, 1);
        try {
            return index.build(new Interrupts());
        } finally {
            table.remove(index);
        }
    }
}
