package dev.holdfast.core.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.holdfast.core.store.Store;
import dev.holdfast.core.txn.Interrupts;
import dev.holdfast.core.txn.Transaction;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class GatherTest {
    private static final int ROWS = 2 * RowIds.BLOCK_SLOTS + 100;
    private static final List<SqlType> TYPES =
            List.of(SqlType.BIGINT, SqlType.INTEGER, SqlType.TEXT, SqlType.SMALLINT);

    @Test
    void scatteredRowsHaveTheirOwnValues() {
        try (Store store = Store.inMemory(1L << 30);
                Arena arena = store.vectors().arena()) {
            Table table = new Table(1, store.cache(), store.vectors());
            for (int column = 0; column < TYPES.size(); column++) {
                table.add(new StoredColumn(column, TYPES.get(column), null));
            }
            Batch batch = table.newBatch(column -> true, arena).resize(ROWS);
            for (int column = 0; column < TYPES.size(); column++) {
                for (int row = 0; row < ROWS; row++) {
                    batch.column(column).reserve(ROWS).set(row, value(column, row));
                }
            }
            int[] ids = new int[ROWS];
            Transaction transaction = store.transactions().begin(new Interrupts());
            table.writer().insert(transaction, batch, ids);
            store.commit(transaction, true, () -> {});

            Random random = new Random(3);
            for (int round = 0; round < 40; round++) {
                IntStream drawn =
                        random.ints(1 + random.nextInt(700), 0, round % 4 < 2 ? ROWS : 3000);
                int[] chosen = (round % 2 == 0 ? drawn.sorted() : drawn).toArray();
                table.read(
                        null,
                        Arrays.stream(chosen).map(row -> ids[row]).toArray(),
                        chosen.length,
                        batch);
                for (int column = 0; column < TYPES.size(); column++) {
                    for (int i = 0; i < chosen.length; i++) {
                        assertThat(batch.column(column).get(i)).isEqualTo(value(column, chosen[i]));
                    }
                }
            }
        }
    }

    private static Object value(int column, int row) {
        if ((row + column) % 7 == 0) {
            return null;
        }
        return switch (column) {
            case 0 -> Long.valueOf(-((long) row << 33));
            case 1 -> Integer.valueOf(-row);
            case 2 -> "x".repeat(row % 40) + row;
            default -> Integer.valueOf(row % 1000);
        };
    }
}
