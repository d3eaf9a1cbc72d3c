package dev.holdfast.core.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Snapshot;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.txn.TransactionManager;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.roaringbitmap.RoaringBitmap;

/** A search passes over deleted versions in few steps, and misses no row that its snapshot sees. */
class DeletedVersionsTest {
    private static final int KEYS = 3;

    enum Kind {
        UNIQUE,
        REPEATING,
        RANGES
    }

    /** A table of one indexed column, with a second one that is updated in place. */
    private static final class Subject implements AutoCloseable {
        final Store store = Store.inMemory(1L << 30);

        final Table table = new Table(1, store.cache(), store.vectors());
        final SqlType type;
        final Index index;

        Subject(Kind kind) {
            type = kind == Kind.RANGES ? SqlType.of(TypeKind.INT4RANGE) : SqlType.BIGINT;
            table.add(new StoredColumn(0, type, null));
            table.add(new StoredColumn(1, SqlType.BIGINT, null));
            index =
                    table.addIndex(
                            2,
                            new IndexKey(
                                    List.of(0),
                                    Set.of(),
                                    kind == Kind.REPEATING,
                                    kind == Kind.RANGES ? KeyOperator.temporal(1) : List.of()),
                            0);
        }

        Transaction begin() {
            return store.transactions().begin(new Interrupts());
        }

        Vector key(int key, Arena owner) {
            Vector vector = owner.vector(type).reserve(1);
            vector.set(
                    0,
                    ValueText.parse(
                            type,
                            index.key().isEquality() ? "" + key : "[" + key + "," + (key + 1) + ")",
                            ZoneOffset.UTC));
            return vector;
        }

        int insert(Transaction transaction, int key) {
            try (Arena own = store.vectors().arena()) {
                Batch batch = Batch.of(1, key(key, own), number(0, own));
                int[] row = new int[1];
                table.writer().insert(transaction, batch, row);
                new IndexWriter(index, own, new RoaringBitmap()).add(batch, row, false);
                return row[0];
            }
        }

        void update(Transaction transaction, int row, long value) {
            try (Arena own = store.vectors().arena()) {
                Batch values = new Batch(2);
                values.put(1, number(value, own));
                table.writer()
                        .update(Snapshot.latest(transaction), new int[] {row}, values.resize(1));
            }
        }

        void delete(Transaction transaction, int row) {
            table.writer().delete(Snapshot.latest(transaction), new int[] {row}, 1, null);
        }

        int[] candidates(Snapshot snapshot, int key) {
            IntStream.Builder found = IntStream.builder();
            try (Arena own = store.vectors().arena()) {
                index.probe(snapshot.transaction(), own)
                        .find(
                                new Vector[] {key(key, own)},
                                1,
                                new IndexProbe.Visitor() {
                                    @Override
                                    public boolean visit(int position, int row, RowStatus status) {
                                        found.add(row);
                                        return false;
                                    }

                                    @Override
                                    public Snapshot view(Snapshot latest) {
                                        return snapshot;
                                    }
                                });
            }
            return found.build().toArray();
        }

        Map<Integer, Row> read(Snapshot snapshot) {
            Map<Integer, Row> seen = new TreeMap<>();
            try (Arena own = store.vectors().arena()) {
                Batch batch = table.newBatch(column -> column == 1, own);
                for (int key = 0; key < KEYS; key++) {
                    int[] rows = candidates(snapshot, key);
                    int count = table.keepVisible(snapshot, rows, rows.length);
                    table.read(snapshot, rows, count, batch);
                    for (int i = 0; i < count; i++) {
                        assertThat(seen.put(rows[i], new Row(key, batch.column(1).getLong(i))))
                                .isNull();
                    }
                }
            }
            return seen;
        }

        private static Vector number(long value, Arena owner) {
            Vector vector = owner.vector(SqlType.BIGINT).reserve(1);
            vector.setLong(0, value);
            return vector;
        }

        @Override
        public void close() {

            table.free();
            store.close();
        }
    }

    private record Row(int key, long value) {}

    private record Reader(Snapshot snapshot, Map<Integer, Row> rows) {}

    private record Savepoint(Transaction.Savepoint point, Map<Integer, Row> rows) {}

    @Property(tries = 24, seed = "14")
    void everySnapshotFindsItsRows(@ForAll long seed, @ForAll Kind kind) {
        Random random = new Random(seed);
        try (Subject subject = new Subject(kind)) {
            TransactionManager transactions = subject.store.transactions();
            List<Reader> readers = new ArrayList<>();
            Map<Integer, Row> committed = Map.of();
            for (int round = 0; round < 25; round++) {
                if (readers.isEmpty() || random.nextInt(3) == 0) {
                    readers.add(new Reader(transactions.hold(subject.begin()), committed));
                }
                Transaction writer = subject.begin();
                Map<Integer, Row> rows = write(subject, writer, committed, readers, random);
                if (random.nextInt(4) > 0) {
                    subject.store.commit(writer, true, () -> {});
                    committed = rows;
                } else {
                    subject.store.rollback(writer);
                }
                if (random.nextInt(4) == 0) {
                    transactions.release(readers.remove(random.nextInt(readers.size())).snapshot);
                }
                assertThat(subject.read(Snapshot.latest(subject.begin()))).isEqualTo(committed);
            }
            readers.forEach(reader -> transactions.release(reader.snapshot));
        }
    }

    /** Changes rows among savepoints, and checks what the writer and the others see meanwhile. */
    private static Map<Integer, Row> write(
            Subject subject,
            Transaction writer,
            Map<Integer, Row> committed,
            List<Reader> readers,
            Random random) {
        Map<Integer, Row> rows = new TreeMap<>(committed);
        List<Savepoint> savepoints =
                new ArrayList<>(List.of(new Savepoint(writer.savepoint(), committed)));
        UndoCompactor compactor = new UndoCompactor(writer, (table, deleted) -> {});
        int savepointOdds = 2 + random.nextInt(30);
        for (int step = random.nextInt(120); step > 0; step--) {
            writer.nextCommand();
            for (int change = random.nextInt(20) == 0 ? 40 : 1; change > 0; change--) {
                changeOne(subject, writer, rows, random);
            }
            if (random.nextInt(savepointOdds) == 0) {
                savepoints.add(new Savepoint(writer.savepoint(), Map.copyOf(rows)));
            } else if (random.nextInt(20) == 0) {
                savepoints
                        .subList(
                                Math.max(1, savepoints.size() - random.nextInt(4)),
                                savepoints.size())
                        .clear();
                if (random.nextBoolean()) {
                    Savepoint last = savepoints.get(savepoints.size() - 1);
                    writer.rollbackTo(last.point);
                    rows = new TreeMap<>(last.rows);
                }
            }
            if (compactor.isDue(savepoints.get(savepoints.size() - 1).point)) {
                compactor.compact(new int[0]);
            }
            assertThat(subject.read(Snapshot.latest(writer))).isEqualTo(rows);
            if (random.nextInt(10) == 0) {
                Reader reader = readers.get(random.nextInt(readers.size()));
                assertThat(subject.read(reader.snapshot)).isEqualTo(reader.rows);
                assertThat(subject.read(Snapshot.latest(subject.begin()))).isEqualTo(committed);
            }
        }
        return rows;
    }

    private static void changeOne(
            Subject subject, Transaction writer, Map<Integer, Row> rows, Random random) {
        if (rows.size() <= random.nextInt(6)) {
            int key = random.nextInt(KEYS);
            rows.put(subject.insert(writer, key), new Row(key, 0));
            return;
        }
        int row = List.copyOf(rows.keySet()).get(random.nextInt(rows.size()));
        int action = random.nextInt(5);
        if (action == 0) {
            subject.table.writer().lock(Snapshot.latest(writer), new int[] {row}, 1, RowLock.SHARE);
        } else if (action == 1) {
            Row changed = new Row(rows.get(row).key, random.nextLong());
            subject.update(writer, row, changed.value);
            rows.put(row, changed);
        } else {
            subject.delete(writer, row);
            rows.remove(row);
        }
    }

    @Property
    void aSearchForARewrittenKeyVisitsFewOfItsVersions(@ForAll Kind kind, @ForAll boolean commits) {
        try (Subject subject = new Subject(kind)) {
            Snapshot old = subject.store.transactions().hold(subject.begin());
            Transaction writer = subject.begin();
            int row = subject.insert(writer, 0);
            for (int version = 0; version < 1000; version++) {
                subject.delete(writer, row);
                row = subject.insert(writer, 0);
                assertThat(subject.candidates(Snapshot.latest(writer), 0))
                        .contains(row)
                        .hasSizeLessThan(16);
                if (commits) {
                    subject.store.commit(writer, true, () -> {});
                    writer = subject.begin();
                }
            }
            subject.store.rollback(writer);
            subject.store.transactions().release(old);
        }
    }
}
