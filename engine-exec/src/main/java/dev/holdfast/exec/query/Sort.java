package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.List;

/** Orders the rows of another plan. Rows with equal keys keep their order. */
public record Sort(Plan input, List<Key> keys) implements UnaryPlan {
    /** One column to order by. */
    public record Key(int column, boolean descending, boolean nullsFirst) {
        /** Orders two values of this key, which may be NULL. */
        public int compare(Vector left, int leftRow, Vector right, int rightRow) {
            if (left.isNull(leftRow) || right.isNull(rightRow)) {
                return Boolean.compare(left.isNull(leftRow), right.isNull(rightRow))
                        * (nullsFirst ? -1 : 1);
            }
            return descending
                    ? Keys.compare(right, rightRow, left, leftRow)
                    : Keys.compare(left, leftRow, right, rightRow);
        }

        /** As SQL writes the order, without what is the default. */
        public String options() {
            String nulls = nullsFirst ? " NULLS FIRST" : " NULLS LAST";
            return (descending ? " DESC" : "") + (nullsFirst == descending ? "" : nulls);
        }
    }

    @Override
    public Plan where(Expr condition) {
        return new Sort(input.where(condition), keys);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        ExplainNode node = explainer.node("Sort", inputs());
        return node.detail(
                "Key", keys.stream().map(key -> node.column(key.column) + key.options()).toList());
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
