package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.GroupTable;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.Scan;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.roaringbitmap.RoaringBitmap;

/**
 * Divides the keys of an assertion into shares by their hash. A share can be judged by itself, in a
 * database that has at least the rows of its keys.
 */
public final class AssertionShares {
    /** Hears of a row of a batch, and of a share that needs it. */
    public interface Router {
        void add(int index, int share);
    }

    private final AssertionPlan plan;
    private final int count;
    private final QueryContext context;
    private final Map<AssertionKey.KeyColumns, Projector> projectors = new HashMap<>();

    /** An assertion without a key has one share. */
    public AssertionShares(AssertionPlan plan, int count, QueryContext context) {
        this.plan = plan;
        this.count = count;
        this.context = context;
    }

    /**
     * Routes rows that are laid out by column id. One may go to several shares, or twice to one.
     */
    public void route(TableDef table, Batch rows, Router router) {
        if (count == 1) {
            for (int index = 0; index < rows.size(); index++) {
                router.add(index, 0);
            }
            return;
        }
        for (AssertionKey.KeyColumns columns : key().scans()) {
            if (columns.tableOid() == table.oid()) {
                route(keysOf(table, columns, rows), rows.size(), columns, router);
            }
        }
    }

    /** What breaks the assertion in one share, when it is asked in this one's context. */
    public AssertionViolations violationsOf(int share) {
        if (count == 1) {
            return new AssertionViolations(plan);
        }
        GroupTable own = new GroupTable(key().types(), context.arena());
        for (AssertionKey.KeyColumns columns : key().scans()) {
            TableDef table = context.catalog().table(columns.tableOid());
            BitSet needed = new BitSet();
            columns.columns().forEach(needed::set);
            Batch chosen = new Batch(columns.columns().size());
            Operator scan = new Scan(table, Expr.Constant.TRUE).open(context, needed);
            for (Batch rows = scan.next(); rows != null; rows = scan.next()) {
                Vector[] keys = keysOf(table, columns, rows);
                RoaringBitmap indexes = new RoaringBitmap();
                route(
                        keys,
                        rows.size(),
                        columns,
                        (index, its) -> {
                            if (its == share) {
                                indexes.add(index);
                            }
                        });
                int size = indexes.getCardinality();
                chosen.gather(
                        Batch.of(rows.size(), keys), indexes.toArray(), size, context.arena());
                own.add(GroupTable.leading(chosen, keys.length), size);
            }
        }
        KeyedScan.restrict(context, own);
        return new AssertionViolations(plan, plan.keyed());
    }

    private void route(Vector[] keys, int size, AssertionKey.KeyColumns columns, Router router) {
        long[] hashes = new long[size];
        Keys.hash(keys, size, 0, hashes);
        for (int index = 0; index < size; index++) {
            boolean matters = true;
            for (int i = 0; i < keys.length; i++) {
                matters &= !keys[i].isNull(index) || !columns.strict().get(i);
            }
            if (matters) {
                router.add(
                        index, (int) (((hashes[index] >>> Integer.SIZE) * count) >>> Integer.SIZE));
            }
        }
    }

    private Vector[] keysOf(TableDef table, AssertionKey.KeyColumns columns, Batch rows) {
        Projector projector =
                projectors.computeIfAbsent(
                        columns,
                        first ->
                                new Projector(
                                        TouchedKeys.keyOf(table, columns, key().types()), context));
        return GroupTable.leading(projector.project(rows), columns.columns().size());
    }

    private AssertionKey key() {
        return Objects.requireNonNull(plan.key());
    }
}
