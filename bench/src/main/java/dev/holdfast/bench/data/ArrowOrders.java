package dev.holdfast.bench.data;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.util.ArrayDeque;
import java.util.List;
import org.apache.arrow.memory.BufferAllocator;
import org.apache.arrow.vector.BigIntVector;
import org.apache.arrow.vector.DateDayVector;
import org.apache.arrow.vector.DecimalVector;
import org.apache.arrow.vector.FieldVector;
import org.apache.arrow.vector.IntVector;
import org.apache.arrow.vector.VarCharVector;
import org.apache.arrow.vector.VectorSchemaRoot;
import org.apache.arrow.vector.VectorUnloader;
import org.apache.arrow.vector.ipc.ArrowReader;
import org.apache.arrow.vector.ipc.message.ArrowRecordBatch;
import org.apache.arrow.vector.types.pojo.Schema;
import org.jspecify.annotations.Nullable;

/** The orders as a stream of Arrow batches that are in memory already. */
public final class ArrowOrders extends ArrowReader {
    private static final int BATCH_ROWS = 65_536;

    private final ArrayDeque<ArrowRecordBatch> batches = new ArrayDeque<>();
    private final Schema schema;

    public ArrowOrders(Workload workload, BufferAllocator allocator) {
        super(allocator);
        try (VectorSchemaRoot empty = newBatch(allocator)) {
            schema = empty.getSchema();
        }
        for (int first = 0; first < workload.orders(); first += BATCH_ROWS) {
            try (VectorSchemaRoot batch = newBatch(allocator)) {
                int size = Math.min(BATCH_ROWS, workload.orders() - first);
                for (int row = 0; row < size; row++) {
                    List<@Nullable Object> order = workload.order(first + row);
                    for (int column = 0; column < order.size(); column++) {
                        set(batch.getVector(column), row, order.get(column));
                    }
                }
                batch.setRowCount(size);
                batches.add(new VectorUnloader(batch).getRecordBatch());
            }
        }
    }

    @Override
    public boolean loadNextBatch() throws IOException {
        prepareLoadNextBatch();
        if (batches.isEmpty()) {
            return false;
        }
        loadRecordBatch(batches.remove());
        return true;
    }

    @Override
    public long bytesRead() {
        return 0;
    }

    @Override
    protected void closeReadSource() {
        batches.forEach(ArrowRecordBatch::close);
        batches.clear();
    }

    @Override
    protected Schema readSchema() {
        return schema;
    }

    private static VectorSchemaRoot newBatch(BufferAllocator allocator) {
        return VectorSchemaRoot.of(
                new BigIntVector("id", allocator),
                new BigIntVector("customer_id", allocator),
                new VarCharVector("ref", allocator),
                new IntVector("qty", allocator),
                new DecimalVector("price", allocator, 12, 2),
                new DateDayVector("placed", allocator),
                new DateDayVector("shipped", allocator));
    }

    private static void set(FieldVector vector, int row, @Nullable Object value) {
        if (value instanceof Long number) {
            ((BigIntVector) vector).setSafe(row, number);
        } else if (value instanceof Integer number) {
            ((IntVector) vector).setSafe(row, number);
        } else if (value instanceof String text) {
            ((VarCharVector) vector).setSafe(row, text.getBytes(StandardCharsets.UTF_8));
        } else if (value instanceof BigDecimal number) {
            ((DecimalVector) vector).setSafe(row, number);
        } else if (value instanceof LocalDate date) {
            ((DateDayVector) vector).setSafe(row, (int) date.toEpochDay());
        }
    }
}
