package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.core.table.ZoneOrderScan;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import java.util.BitSet;
import java.util.stream.Stream;
import org.roaringbitmap.RoaringBitmap;

/**
 * A scan that gives the leading rows and few others. It first reads only the key and the condition,
 * in the order of the zone maps, until no block can improve on what it has. Then it reads the rows
 * that it chose in the order of their ids, so that a sort breaks ties as it would after a whole
 * scan.
 */
record LeadingScan(Scan input, Leading leading) implements UnaryPlan {
    private static final int MAX_ROWS = 1 << 16;

    /** The scan itself, where zone maps cannot help. */
    static Plan of(Scan scan, Leading leading) {
        boolean repeatable =
                !scan.isVolatile()
                        && Stream.of(leading.offset(), leading.count())
                                .noneMatch(value -> value.isVolatile() || Exprs.hasSubquery(value));
        // Each key may cost a pass over the condition's columns.
        boolean cheap = leading.keys().size() <= 2 || scan.condition().equals(Expr.Constant.TRUE);
        return repeatable
                        && cheap
                        && leading.keys().stream()
                                .allMatch(
                                        key ->
                                                key.column() < scan.table().width()
                                                        && scan.types()
                                                                .get(key.column())
                                                                .layout()
                                                                .isInteger())
                ? new LeadingScan(scan, leading)
                : scan;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        if (!new AccessPath(input, explainer.context()).isScan()
                || wanted(explainer.context()) == 0) {
            return input.explain(explainer);
        }
        ExplainNode node = input.explain(explainer);
        return node.detail(
                "Blocks In Order Of",
                leading.keys().stream()
                        .map(key -> node.column(key.column()) + (key.descending() ? " DESC" : ""))
                        .toList());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        AccessPath path = new AccessPath(input, context);
        int wanted = path.isScan() ? wanted(context) : 0;
        if (wanted == 0) {
            return input.open(context, needed);
        }
        RoaringBitmap chosen = new RoaringBitmap();
        for (Sort.Key key : leading.keys()) {
            new Search(key, wanted, context).run(path, chosen);
        }
        var ids = chosen.getBatchIterator();
        int[] buffer = new int[Math.min(Batch.DEFAULT_ROWS, chosen.getCardinality())];
        return new Scan(input.table(), Expr.Constant.TRUE)
                .read(
                        context,
                        needed,
                        new RowSource(
                                buffer,
                                rows -> {
                                    int count = 0;
                                    while (count == 0 && ids.hasNext()) {
                                        count = ids.nextBatch(rows);
                                    }
                                    return count;
                                }));
    }

    /** 0 if there is no limit, or it is too large to gain by. */
    private int wanted(QueryContext context) {
        long skip = context.valueOf(leading.offset()) instanceof Long given ? given : 0;
        long take = context.valueOf(leading.count()) instanceof Long given ? given : -1;
        return skip >= 0 && take > 0 && take <= MAX_ROWS - skip ? (int) (skip + take) : 0;
    }

    /** The search for the leading rows by one key. */
    private final class Search {
        private final Sort.Key key;
        private final QueryContext context;

        /** The least ranks so far, as a heap with the greatest on top. */
        private final long[] least;

        private int size;

        Search(Sort.Key key, int wanted, QueryContext context) {
            this.key = key;
            this.context = context;
            this.least = new long[wanted];
        }

        void run(AccessPath path, RoaringBitmap chosen) {
            ConstraintDef notNull = input.table().notNull(key.column());
            ZoneOrderScan blocks =
                    new ZoneOrderScan(
                            context.tables().stored(input.table()),
                            context.tables().snapshot(),
                            path.bounds(),
                            new ZoneOrderScan.Order(
                                    key.column(),
                                    key.descending(),
                                    key.nullsFirst(),
                                    notNull != null && notNull.validated()));
            int[] ids = new int[Batch.DEFAULT_ROWS];
            BitSet read = new BitSet();
            read.set(key.column());
            Operator source =
                    input.read(
                            context,
                            read,
                            new RowSource(
                                    ids, rows -> isFinished() ? 0 : blocks.next(rows, limit())));
            BitSet taken = new BitSet();
            for (Batch batch = source.next(); batch != null; batch = source.next()) {
                choose(batch.column(key.column()), batch.size(), taken);
                for (int row = taken.nextSetBit(0); row >= 0; row = taken.nextSetBit(row + 1)) {
                    chosen.add(ids[row]);
                }
                taken.clear();
            }
        }

        private void choose(Vector values, int count, BitSet taken) {
            // Rows often arrive in the key's order or its reverse. Few are taken if the better end
            // is looked at first.
            boolean backwards = rank(values, count - 1) < rank(values, 0);
            long limit = limit();
            for (int i = 0; i < count; i++) {
                int row = backwards ? count - 1 - i : i;
                long rank = rank(values, row);
                if (rank <= limit && !(leading.valuesOnly() && values.isNull(row))) {
                    taken.set(row);
                    offer(rank);
                    limit = limit();
                }
            }
        }

        private long rank(Vector values, int row) {
            return !values.isNull(row)
                    ? ZoneOrderScan.rank(values.getLong(row), key.descending())
                    : key.nullsFirst() ? Long.MIN_VALUE : Long.MAX_VALUE;
        }

        private boolean isFinished() {
            return leading.valuesOnly() && size == least.length && least[0] == Long.MIN_VALUE;
        }

        /** The greatest rank that is still of interest. */
        private long limit() {
            return size < least.length
                    ? Long.MAX_VALUE
                    : leading.valuesOnly() && !isFinished() ? least[0] - 1 : least[0];
        }

        private void offer(long rank) {
            int at = 0;
            if (size < least.length) {
                for (at = size++; at > 0 && least[(at - 1) / 2] < rank; at = (at - 1) / 2) {
                    least[at] = least[(at - 1) / 2];
                }
            } else {
                for (int child = 1; child < size; child = 2 * at + 1) {
                    child += child + 1 < size && least[child + 1] > least[child] ? 1 : 0;
                    if (least[child] <= rank) {
                        break;
                    }
                    least[at] = least[child];
                    at = child;
                }
            }
            least[at] = rank;
        }
    }
}
