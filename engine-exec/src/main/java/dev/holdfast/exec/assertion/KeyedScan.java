package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.GroupTable;
import dev.holdfast.exec.query.IndexLookUp;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Projector;
import dev.holdfast.exec.query.Scan;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.BatchIterator;
import org.roaringbitmap.RoaringBitmap;

/**
 * The rows of a table that have one of the keys which are being checked. Its columns are those of a
 * {@link Scan}.
 */
record KeyedScan(TableDef table, AssertionKey.KeyColumns key, List<SqlType> keyTypes)
        implements Plan {
    /** With more than a key for this many rows, reading the table beats looking each key up. */
    private static final int ROWS_PER_LOOK_UP = 16;

    /** Says which keys the keyed scans of a statement give the rows of. */
    static void restrict(QueryContext context, GroupTable keys) {
        context.subqueries().once(KeyedScan.class, GroupTable.class, statement -> keys);
    }

    @Override
    public List<SqlType> types() {
        return all().types();
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return all().origin(position);
    }

    @Override
    public double estimate(QueryContext context) {
        return Math.max(1, keysOf(context).size());
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        return all().explainAccess(explainer, "Touched Keys Lookup", "", List.of());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        GroupTable keys = keysOf(context);
        Vector[] sought = new Vector[keyTypes.size()];
        Arrays.setAll(sought, keys::keys);
        Index index = IndexLookUp.best(table, key.columns()::contains, context);
        // An index has no entries for NULL.
        boolean wantsNull =
                IntStream.range(0, sought.length)
                        .anyMatch(i -> !key.strict().get(i) && sought[i].hasNulls(keys.size()));
        boolean few =
                keys.size()
                        <= 1 + context.tables().stored(table).estimatedRows() / ROWS_PER_LOOK_UP;
        BitSet read = (BitSet) needed.clone();
        key.columns().forEach(read::set);
        return matching(
                index == null || wantsNull || !few
                        ? all().open(context, read)
                        : lookUp(index, sought, keys.size(), read, context),
                keys,
                context);
    }

    private Operator lookUp(
            Index index, Vector[] sought, int count, BitSet read, QueryContext context) {
        RoaringBitmap found = new RoaringBitmap();
        Vector[] inIndexOrder =
                index.key().columns().stream()
                        .map(column -> sought[key.columns().indexOf(column)])
                        .toArray(Vector[]::new);
        new IndexLookUp(table, index, context)
                .find(inIndexOrder, count, (position, row) -> found.add(row));
        Table stored = context.tables().stored(table);
        Batch batch =
                stored.newBatch(
                        column -> column < table.width() && read.get(column), context.arena());
        Batch output = new Batch(table.width() + 1);
        Vector ids = context.arena().vector(SqlType.INTEGER);
        int[] rows = new int[Math.min(Batch.DEFAULT_ROWS, found.getCardinality())];
        BatchIterator batches = found.getBatchIterator();
        return () -> {
            while (batches.hasNext()) {
                int size =
                        stored.keepVisible(
                                context.tables().snapshot(), rows, batches.nextBatch(rows));
                if (size > 0) {
                    stored.read(context.tables().snapshot(), rows, size, batch);
                    read.get(0, table.width()).stream()
                            .forEach(
                                    column ->
                                            output.put(
                                                    column,
                                                    batch.has(column)
                                                            ? batch.column(column)
                                                            : null));
                    output.put(table.width(), ids.reserve(size));
                    for (int i = 0; i < size; i++) {
                        ids.setLong(i, rows[i]);
                    }
                    return output.resize(size);
                }
            }
            return null;
        };
    }

    /**
     * Keeps exactly the rows of the keys. The rows of any other key could look like violations
     * without the other tables' rows of that key.
     */
    private Operator matching(Operator source, GroupTable keys, QueryContext context) {
        Projector keyOfRow = new Projector(TouchedKeys.keyOf(table, key, keyTypes), context);
        Batch kept = new Batch(table.width() + 1);
        return () -> {
            for (Batch batch = source.next(); batch != null; batch = source.next()) {
                int[] groups =
                        keys.find(
                                GroupTable.leading(keyOfRow.project(batch), keyTypes.size()),
                                batch.size());
                int count = 0;
                for (int row = 0; row < batch.size(); row++) {
                    if (groups[row] != GroupTable.ABSENT) {
                        groups[count++] = row;
                    }
                }
                if (count > 0) {
                    return count == batch.size()
                            ? batch
                            : kept.gather(batch, groups, count, context.arena());
                }
            }
            return null;
        };
    }

    private Scan all() {
        return new Scan(table, Expr.Constant.TRUE);
    }

    private static GroupTable keysOf(QueryContext context) {
        return context.subqueries()
                .once(
                        KeyedScan.class,
                        GroupTable.class,
                        statement -> new GroupTable(List.of(), statement.arena()));
    }
}
