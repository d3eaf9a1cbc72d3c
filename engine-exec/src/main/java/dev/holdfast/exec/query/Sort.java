package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;

/** Orders the rows of another plan. Rows with equal keys keep their order. */
public record Sort(Plan input, List<Key> keys) implements Plan {
    /** One column to order by. */
    public record Key(int column, boolean descending, boolean nullsFirst) {}

    @Override
    public List<SqlType> types() {
        return input.types();
    }

    @Override
    public List<Plan> inputs() {
        return List.of(input);
    }

    @Override
    public Plan where(Expr condition) {
        return new Sort(input.where(condition), keys);
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return openFirst(context, needed, Long.MAX_VALUE);
    }

    @Override
    public Operator openFirst(QueryContext context, BitSet needed, long rows) {
        BitSet read = (BitSet) needed.clone();
        keys.forEach(key -> read.set(key.column));
        Sorter sorter = new Sorter(types().size(), keys, rows, context);
        Operator source = input.open(context, read);
        for (Batch batch = source.next(); batch != null; batch = source.next()) {
            sorter.add(batch);
        }
        return sorter.sorted();
    }
}
