package dev.holdfast.core.table;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.holdfast.core.index.IndexEntries;
import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.lang.management.ManagementFactory;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.roaringbitmap.RoaringBitmap;

/** What an index promises, whichever structure holds its entries. */
class IndexStructuresTest {
    private static final IndexKey HASHED = new IndexKey(List.of(0), Set.of(), false, List.of());
    private static final IndexKey OVERLAPPING =
            new IndexKey(List.of(0), Set.of(), false, KeyOperator.temporal(1));
    private static final SqlType TYPE = SqlType.of(TypeKind.INT4RANGE);

    private final Store store = Store.inMemory(1L << 30);
    private final Arena arena = store.vectors().arena();
    private final Table table = new Table(1, store.cache(), store.vectors());
    private final Transaction transaction = store.transactions().begin(new Interrupts());

    static List<IndexKey> keys() {
        return List.of(HASHED, OVERLAPPING);
    }

    @BeforeEach
    void addColumn() {
        table.add(new StoredColumn(0, TYPE, null));
    }

    @AfterEach
    void close() {
        arena.close();
        store.close();
    }

    @ParameterizedTest
    @MethodSource("keys")
    void heldBackAndImmediateRowsGetTheSameEntriesAndSuspects(IndexKey key) {
        Batch batch = ranges("[1,2)", null, "[5,6)", "[1,2)");
        int[] rows = insert(batch);
        for (boolean holdBack : new boolean[] {false, true}) {
            Index index = table.addIndex(holdBack ? 2 : 3, key, 7);
            IndexWriter writer = new IndexWriter(index, arena, new RoaringBitmap());
            writer.add(batch, rows, holdBack);
            writer.flush();
            assertThat(writer.suspects().toArray()).containsExactly(rows[3]);
            assertThat(find(index, "[1,2)")).containsExactlyInAnyOrder(rows[0], rows[3]);
            assertThat(IndexAudit.findFault(index, transaction)).isNull();
        }
    }

    @ParameterizedTest
    @MethodSource("keys")
    void aBuildLeavesOutARowPurgedAfterItsKeyWasRead(IndexKey key) {
        Batch batch = ranges("[1,2)", "[3,4)", "[5,6)");
        int[] rows = insert(batch);
        Index index = table.addIndex(2, key, 7);
        // A cancelled build has begun to note purges, and has added nothing.
        Interrupts cancelled = new Interrupts();
        cancelled.cancel();
        assertThatThrownBy(() -> index.build(cancelled)).hasMessageContaining("canceling");
        IndexWriter build = new IndexWriter(index, arena, new RoaringBitmap(), new Interrupts());
        table.writer().redoDelete(RoaringBitmap.bitmapOf(rows[1]));
        build.add(batch, rows, true);
        build.flush();
        assertThat(find(index, "[3,4)")).isEmpty();
        assertThat(find(index, "[5,6)")).containsExactly(rows[2]);
        assertThat(IndexAudit.findFault(index, transaction)).isNull();
    }

    @ParameterizedTest
    @MethodSource("keys")
    void aRollbackRemovesTheEntries(IndexKey key) {
        Index index = table.addIndex(2, key, 7);
        TableInserter inserter = new TableInserter(table, transaction, arena);
        inserter.insert(ranges("[1,2)"), false);
        Transaction.Savepoint savepoint = transaction.savepoint();
        inserter.insert(ranges("[1,2)", "[3,4)"), false);
        transaction.rollbackTo(savepoint);
        assertThat(find(index, "[1,2)")).hasSize(1);
        assertThat(IndexAudit.findFault(index, transaction)).isNull();
    }

    @ParameterizedTest
    @MethodSource("keys")
    void anAuditFindsAMissingEntryAndOneUnderAnotherKey(IndexKey key) {
        Index index = table.addIndex(2, key, 7);
        int[] rows = insert(ranges("[1,2)"));
        assertThat(IndexAudit.findFault(index, transaction))
                .startsWith("Rows without an entry: 1.");
        new IndexWriter(index, arena, new RoaringBitmap()).add(ranges("[1,3)"), rows, false);
        assertThat(IndexAudit.findFault(index, transaction)).contains("under another key");
    }

    @Test
    void nullsAndEmptyRangesGetNoInterval() {
        IndexEntries entries = new IndexEntries();
        Batch batch = ranges("empty", "[1,5)", null, "(,3)");
        new KeyEncoder(OVERLAPPING, 7)
                .encode(OVERLAPPING.of(batch), new int[] {10, 11, 12, 13}, 4, entries);
        assertThat(entries.size).isEqualTo(2);
        assertThat(entries.rows).startsWith(11, 13);
        assertThat(entries.lows).startsWith(1, Long.MIN_VALUE);
        assertThat(entries.highs).startsWith(4, 2);
    }

    @Test
    void addingOneRowToAHashIndexAllocatesNothing() {
        Table numbers = new Table(2, store.cache(), store.vectors());
        numbers.add(new StoredColumn(0, SqlType.BIGINT, null));
        IndexWriter writer =
                new IndexWriter(numbers.addIndex(3, HASHED, 7), arena, new RoaringBitmap());
        Batch batch = Batch.of(1, arena.vector(SqlType.BIGINT).reserve(1));
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        int[] row = new int[1];
        int allocating = 0;
        for (; row[0] < 1000; row[0]++) {
            batch.column(0).setLong(0, row[0]);
            long before = threads.getCurrentThreadAllocatedBytes();
            writer.add(batch, row, false);
            allocating += threads.getCurrentThreadAllocatedBytes() > before ? 1 : 0;
        }
        assertThat(allocating)
                .as("calls that allocated, which those that grow the table do")
                .isBetween(1, 20);
    }

    private Batch ranges(String... texts) {
        Vector vector = arena.vector(TYPE).reserve(texts.length);
        for (int i = 0; i < texts.length; i++) {
            vector.set(
                    i, texts[i] == null ? null : ValueText.parse(TYPE, texts[i], ZoneOffset.UTC));
        }
        return Batch.of(texts.length, vector);
    }

    /** Stores rows, and adds them to no index. */
    private int[] insert(Batch batch) {
        int[] rows = new int[batch.size()];
        table.writer().insert(transaction, batch, rows);
        return rows;
    }

    private List<Integer> find(Index index, String range) {
        List<Integer> found = new ArrayList<>();
        index.probe(transaction, arena)
                .find(index.key().of(ranges(range)), 1, (position, row, status) -> !found.add(row));
        return found;
    }
}
