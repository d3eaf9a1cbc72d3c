package dev.holdfast.core.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import java.time.ZoneOffset;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.roaringbitmap.RoaringBitmap;

class IntervalProbeTest {
    private static final int ROWS = 4000;

    /**
     * Each range starts before those of the earlier rows, so a search meets all the later rows
     * first.
     */
    @Test
    void earlierRivalsOfRowsThatAllOverlapAreFoundInLinearlyManySteps() {
        try (Store store = Store.inMemory(1L << 30);
                Arena arena = store.vectors().arena()) {
            SqlType type = SqlType.of(TypeKind.INT4RANGE);
            Table table = new Table(1, store.cache(), store.vectors());
            table.add(new StoredColumn(0, type, null));
            Index index =
                    table.addIndex(
                            2,
                            new IndexKey(List.of(0), Set.of(), false, KeyOperator.temporal(1)),
                            0);
            Vector ranges = arena.vector(type).reserve(ROWS);
            for (int i = 0; i < ROWS; i++) {
                ranges.set(i, ValueText.parse(type, "[" + -i + ",1)", ZoneOffset.UTC));
            }
            Transaction transaction = store.transactions().begin(new Interrupts());
            int[] rows = new int[ROWS];
            table.writer().insert(transaction, Batch.of(ROWS, ranges), rows);
            new IndexWriter(index, arena, new RoaringBitmap())
                    .add(Batch.of(ROWS, ranges), rows, false);

            int[] steps = {0};
            BitSet rivalled = new BitSet();
            index.probe(transaction, arena)
                    .findAny(
                            new Vector[] {ranges},
                            ROWS,
                            (position, other, status) -> {
                                steps[0]++;
                                rivalled.set(position, other < rows[position]);
                                return other < rows[position];
                            });

            assertThat(rivalled.cardinality()).isEqualTo(ROWS - 1);
            assertThat(steps[0]).isLessThan(20 * ROWS);
            store.rollback(transaction);
            table.free();
        }
    }
}
