package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Keys;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.GroupTable;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.Selector;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.BatchIterator;
import org.roaringbitmap.RoaringBitmap;

/** The keys of one assertion that a transaction has touched since it last checked them. */
final class TouchedKeys implements AutoCloseable {
    /** Beyond this many keys, the assertion is checked whole. */
    private static final int MOST_KEYS = 1 << 22;

    /**
     * About what a key takes while the table of them grows, times the share of the memory budget
     * that they may have.
     */
    private static final int BUDGET_PER_KEY = 512;

    private final @Nullable AssertionKey key;
    private final Arena arena;

    /** Null once everything counts as touched. */
    private @Nullable GroupTable keys;

    TouchedKeys(@Nullable AssertionKey key, Arena arena) {
        this.key = key;
        this.arena = arena;
        this.keys = key == null ? null : new GroupTable(key.types(), arena);
    }

    /** The parts of the key over a row of the table, in the types in which keys are compared. */
    static List<Expr> keyOf(TableDef table, AssertionKey.KeyColumns columns, List<SqlType> types) {
        List<Expr> parts = new ArrayList<>();
        for (int id : columns.columns()) {
            Expr value = table.column(id).reference();
            SqlType type = types.get(parts.size());
            parts.add(value.type().equals(type) ? value : new Expr.Cast(value, type, false));
        }
        return parts;
    }

    /** Null if the assertion is to be checked whole, as it is if its key is another by now. */
    @Nullable GroupTable under(AssertionPlan plan) {
        return Objects.equals(plan.key(), key) ? keys : null;
    }

    void addEverything() {
        keys = null;
    }

    /**
     * Adds the keys of rows that the transaction has inserted, updated or deleted. A deleted row
     * keeps its values until the transaction ends, and an update in place changes no indexed
     * column.
     */
    void add(AssertionPlan plan, TableDef table, RoaringBitmap rows, QueryContext statement) {
        keys = plan.unkeyedTables().contains(table.oid()) ? null : under(plan);
        for (AssertionKey.KeyColumns columns :
                key == null ? List.<AssertionKey.KeyColumns>of() : key.scans()) {
            if (keys != null && columns.tableOid() == table.oid()) {
                try (QueryContext context = statement.forSubquery(List.of())) {
                    keys = addWithinLimit(keys, table, columns, rows, context) ? keys : null;
                }
            }
        }
    }

    /**
     * The digests by which the keys are locked. Integers that lie close together have different
     * ones.
     */
    RoaringBitmap digests(GroupTable touched) {
        List<SqlType> types = Objects.requireNonNull(key).types();
        Vector[] columns = new Vector[types.size()];
        Arrays.setAll(columns, touched::keys);
        long[] hashes = new long[touched.size()];
        if (types.equals(List.of(SqlType.BIGINT))) {
            Arrays.setAll(
                    hashes, i -> columns[0].isNull(i) ? Integer.MIN_VALUE : columns[0].getLong(i));
        } else {
            Keys.hash(columns, hashes.length, 0, hashes);
        }
        int[] digests = new int[hashes.length];
        Arrays.setAll(
                digests, i -> (int) hashes[i] + (int) (hashes[i] >> Integer.SIZE) * 0x9E3779B9);
        Arrays.sort(digests);
        return RoaringBitmap.bitmapOf(digests);
    }

    @Override
    public void close() {
        arena.close();
    }

    private boolean addWithinLimit(
            GroupTable touched,
            TableDef table,
            AssertionKey.KeyColumns columns,
            RoaringBitmap rows,
            QueryContext context) {
        long limit = Math.min(MOST_KEYS, context.tables().memoryBudget() / BUDGET_PER_KEY);
        List<Expr> parts = keyOf(table, columns, Objects.requireNonNull(key).types());
        List<Expr> matters =
                IntStream.range(0, parts.size())
                        .filter(columns.strict()::get)
                        .<Expr>mapToObj(i -> new Expr.Not(new Expr.IsNull(parts.get(i))))
                        .toList();
        Table stored = context.tables().storedForWriting(table);
        Batch batch = stored.newBatch(columns.columns()::contains, context.arena());
        Batch kept = new Batch(batch.width());
        Selector selector = new Selector(Exprs.and(matters), context);
        Projector projector = new Projector(parts, context);
        int[] ids = new int[Math.min(Batch.DEFAULT_ROWS, rows.getCardinality())];
        for (BatchIterator batches = rows.getBatchIterator();
                batches.hasNext() && touched.size() <= limit; ) {
            context.checkInterrupts();
            int count = selector.select(stored.read(null, ids, batches.nextBatch(ids), batch));
            if (count > 0) {
                Batch chosen =
                        count == batch.size()
                                ? batch
                                : kept.gather(batch, selector.positions(), count, context.arena());
                touched.add(GroupTable.leading(projector.project(chosen), parts.size()), count);
            }
        }
        return touched.size() <= limit;
    }
}
