package dev.holdfast.exec.query;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.run.Execution;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;

/** Orders the rows of another plan. Rows with equal keys keep their order. */
public record Sort(Plan input, List<Key> keys) implements Plan {
    /** One column to order by. */
    public record Key(int column, boolean descending, boolean nullsFirst) {}

    @Override
    public List<SqlType> types() {
        return input.types();
    }

    @Override
    public Operator open(Execution execution, BitSet needed) {
        BitSet read = (BitSet) needed.clone();
        keys.forEach(key -> read.set(key.column));
        Batch all = new Batch(types().size());
        Operator source = input.open(execution, read);
        for (Batch batch = source.next(); batch != null; batch = source.next()) {
            all.append(batch, 0, batch.size(), execution.arena());
        }
        Iterator<Integer> order =
                IntStream.range(0, all.size())
                        .boxed()
                        .sorted((left, right) -> compare(all, left, right))
                        .iterator();
        Batch output = new Batch(all.width());
        int[] positions = new int[Math.min(all.size(), Batch.DEFAULT_ROWS)];
        return () -> {
            int count = 0;
            while (count < positions.length && order.hasNext()) {
                positions[count++] = order.next();
            }
            return count == 0 ? null : output.gather(all, positions, count, execution.arena());
        };
    }

    private int compare(Batch rows, int left, int right) {
        for (Key key : keys) {
            Vector values = rows.column(key.column);
            int order;
            if (values.isNull(left) || values.isNull(right)) {
                order =
                        Boolean.compare(values.isNull(left), values.isNull(right))
                                * (key.nullsFirst ? -1 : 1);
            } else {
                order =
                        key.descending
                                ? Keys.compare(values, right, values, left)
                                : Keys.compare(values, left, values, right);
            }
            if (order != 0) {
                return order;
            }
        }
        return 0;
    }
}
