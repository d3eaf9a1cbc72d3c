package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.expr.eval.KeyAdapter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.BatchIterator;
import org.roaringbitmap.RoaringBitmap;

/**
 * Chooses how to find the rows that may meet a condition: by an index, by one for each branch of an
 * OR, or by a scan that skips blocks.
 */
public final class AccessPath {
    /** The most keys that lists on several columns may multiply out to. */
    private static final int MAX_KEYS = 1 << 20;

    /** How many rows of a key are looked up at first, for a reader that wants few. */
    private static final int FIRST_CANDIDATES = 512;

    private static final int MAX_BRANCHES = 2000;
    private static final double EQUALITY_SHARE = 0.02;
    private static final double OTHER_SHARE = 0.4;

    /** Names the hash table that the runs of a correlated subquery share. */
    private record HashTableKey(int table, List<Integer> columns) {}

    private final TableDef table;
    private final QueryContext context;
    private final Table stored;
    private final List<Expr> terms;
    private final List<Restriction> restrictions;
    private final @Nullable Index index;

    /** One for each column of the key that is looked up; otherwise none. */
    private final List<Restriction> key;

    private final List<AccessPath> branches;

    /** Both are made by the first look-up. */
    private Vector[] keys = {};

    private @Nullable IndexLookUp lookUp;

    private int keyRows;

    public AccessPath(Scan scan, QueryContext context) {
        this.table = scan.table();
        this.context = context;
        this.stored = context.tables().stored(table);
        this.terms = Exprs.conjuncts(scan.condition());
        this.restrictions = terms.stream().flatMap(Restriction::of).toList();
        Index best =
                restrictions.isEmpty()
                        ? null
                        : IndexLookUp.best(table, column -> fixing(column) != null, context);
        List<Restriction> indexed =
                best == null
                        ? List.of()
                        : best.key().columns().stream()
                                .map(column -> Objects.requireNonNull(fixing(column)))
                                .toList();
        this.index = isBounded(indexed) ? best : null;
        this.key =
                index != null
                        ? indexed
                        : restrictions.stream().filter(AccessPath::variesByOuterRow).toList();
        this.branches = key.isEmpty() ? indexedBranches() : List.of();
    }

    /** The indexes that it looks in. */
    public List<Index> indexes() {
        return index != null
                ? List.of(index)
                : branches.stream()
                        .flatMap(branch -> branch.indexes().stream())
                        .distinct()
                        .toList();
    }

    /** The terms that a look-up answers. */
    public List<Expr> keyTerms() {
        return key.stream().map(Restriction::term).distinct().toList();
    }

    /** What is left to test of the rows that are found. */
    public Expr remaining() {
        List<Expr> rest = new ArrayList<>(terms);
        key.forEach(part -> rest.remove(part.term()));
        return Exprs.and(rest);
    }

    double estimate() {
        if (!branches.isEmpty()) {
            return branches.stream().mapToDouble(AccessPath::estimate).sum();
        }
        if (index != null && !index.key().repeats()) {
            return keyCount(key);
        }
        double rows = (double) stored.estimatedRows();
        for (Expr term : terms) {
            rows *=
                    term instanceof Expr.Compare compare && compare.operator() == Comparison.EQUAL
                            ? EQUALITY_SHARE
                            : OTHER_SHARE;
        }
        return Math.max(1, rows);
    }

    /**
     * @param fewWanted whether the reader is likely to stop after a few rows
     */
    RowSource open(boolean fewWanted) {
        if (isScan()) {
            return scan();
        }
        evaluateKeys();
        Candidates candidates = new Candidates(fewWanted ? FIRST_CANDIDATES : Long.MAX_VALUE);
        return new RowSource(
                new int
                        [Math.min(
                                Batch.DEFAULT_ROWS,
                                candidates.complete
                                        ? candidates.found.getCardinality()
                                        : FIRST_CANDIDATES)],
                candidates::next);
    }

    /**
     * The rows that the look-up finds. No place in an index can be kept while its latch is free, so
     * a look-up that was cut short is repeated with a higher limit. The rows that the snapshot sees
     * stay in the index meanwhile.
     */
    private final class Candidates {
        RoaringBitmap found = new RoaringBitmap();
        boolean complete;
        private long most;
        private BatchIterator chunks;

        Candidates(long most) {
            this.most = most;
            this.complete = lookUp(found, most);
            this.chunks = found.getBatchIterator();
        }

        int next(int[] rows) {
            int count = 0;
            while (count == 0 && (chunks.hasNext() || !complete)) {
                if (chunks.hasNext()) {
                    count =
                            stored.keepVisible(
                                    context.tables().snapshot(), rows, chunks.nextBatch(rows));
                } else {
                    context.checkInterrupts();
                    RoaringBitmap more = new RoaringBitmap();
                    most *= IndexLookUp.GROWTH;
                    complete = lookUp(more, most);
                    more.andNot(found);
                    found.or(more);
                    chunks = more.getBatchIterator();
                }
            }
            return count;
        }
    }

    private @Nullable Restriction fixing(int column) {
        Restriction best = null;
        for (Restriction restriction : restrictions) {
            if (restriction.column() == column
                    && restriction.operator() == Comparison.EQUAL
                    && (best == null || restriction.estimatedValues() < best.estimatedValues())) {
                best = restriction;
            }
        }
        return best;
    }

    /** The paths of the first OR in which every branch can use an index. */
    private List<AccessPath> indexedBranches() {
        for (Expr term : terms) {
            if (term instanceof Expr.Logic or && or.terms().size() <= MAX_BRANCHES) {
                List<AccessPath> paths =
                        or.terms().stream()
                                .map(branch -> new AccessPath(new Scan(table, branch), context))
                                .takeWhile(
                                        path ->
                                                path.index != null
                                                        && path.key.stream()
                                                                .allMatch(AccessPath::cannotFail))
                                .toList();
                if (paths.size() == or.terms().size()) {
                    return paths;
                }
            }
        }
        return List.of();
    }

    /**
     * Whether its values can be evaluated ahead of the rows without raising an error that no row
     * would.
     */
    private static boolean cannotFail(Restriction restriction) {
        return restriction.values().stream()
                .map(Exprs::withoutWidening)
                .allMatch(
                        value -> value instanceof Expr.Constant || value instanceof Expr.Parameter);
    }

    private static boolean variesByOuterRow(Restriction restriction) {
        return restriction.operator() == Comparison.EQUAL
                && restriction.hasOneValue()
                && Exprs.isCorrelated(restriction.values().get(0));
    }

    /** The length of an array is not known yet, so nothing may multiply it. */
    private static boolean isBounded(List<Restriction> parts) {
        return parts.stream().filter(part -> !part.hasOneValue()).count() <= 1
                || (parts.stream().noneMatch(Restriction::array) && keyCount(parts) <= MAX_KEYS);
    }

    private static double keyCount(List<Restriction> parts) {
        double count = 1;
        for (Restriction part : parts) {
            count *= part.estimatedValues();
        }
        return count;
    }

    /** Puts every combination of the values of the key's columns into {@link #keys}. */
    private void evaluateKeys() {
        branches.forEach(AccessPath::evaluateKeys);
        if (key.isEmpty()) {
            return;
        }
        if (keys.length == 0) {
            keys = new Vector[key.size()];
            Arrays.setAll(keys, i -> context.arena().vector(key.get(i).valueType()));
            lookUp = index == null ? null : new IndexLookUp(table, index, context);
        }
        List<List<?>> values = new ArrayList<>(keys.length);
        int count = 1;
        for (Restriction part : key) {
            List<?> options = part.evaluate(context);
            values.add(options);
            count *= options.size();
        }
        for (int i = 0, period = 1; i < keys.length; period *= values.get(i++).size()) {
            keys[i].reserve(count);
            for (int row = 0; row < count; row++) {
                keys[i].set(row, values.get(i).get(row / period % values.get(i).size()));
            }
        }
        keyRows = count;
    }

    /**
     * Adds the rows of the keys, at {@code most} so many from each index. Returns whether that is
     * all.
     */
    private boolean lookUp(RoaringBitmap found, long most) {
        boolean complete = true;
        for (AccessPath branch : branches) {
            complete &= branch.lookUp(found, most);
        }
        if (lookUp != null && keyRows > 0) {
            complete = lookUp.find(keys, keyRows, most, (position, row) -> found.add(row));
        } else if (lookUp == null && !key.isEmpty()) {
            complete = lookUpInHashTable(keys, most, found);
        }
        return complete;
    }

    /**
     * Hashes the table once for the statement, so that a subquery does not scan it for each row.
     */
    private boolean lookUpInHashTable(Vector[] oneKey, long most, RoaringBitmap found) {
        List<Integer> columns = key.stream().map(Restriction::column).toList();
        Expr.Column rowId = Scan.rowId(table);
        List<Expr> values = columns.stream().<Expr>map(id -> table.column(id).reference()).toList();
        Scan all = new Scan(table, Expr.Constant.TRUE);
        HashedRows hashed =
                context.subqueries()
                        .once(
                                new HashTableKey(table.oid(), columns),
                                HashedRows.class,
                                statement ->
                                        new HashedRows(all, values, rowId.columns(), statement));
        Vector[] adapted =
                new KeyAdapter(table.columnTypes(columns), context.zone(), context.arena())
                        .adapt(oneKey, 1);
        int row = hashed.first(adapted, 1)[0];
        for (long left = most; left > 0 && row != HashedRows.END; left--, row = hashed.after(row)) {
            found.add(hashed.rows().column(rowId.position()).getInt(row));
        }
        return row == HashedRows.END;
    }

    boolean isScan() {
        return key.isEmpty() && branches.isEmpty();
    }

    private RowSource scan() {
        return new RowSource(
                new int[Batch.DEFAULT_ROWS],
                new TableScan(stored, context.tables().snapshot(), bounds())::next);
    }

    /** What the condition says of the zone maps. */
    List<TableScan.Bounds> bounds() {
        List<TableScan.Bounds> bounds = new ArrayList<>();
        for (Restriction restriction : restrictions) {
            Comparison operator = restriction.operator();
            if (restriction.hasOneValue()
                    && cannotFail(restriction)
                    && restriction.valueType().layout().isInteger()
                    && operator != Comparison.DISTINCT
                    && restriction.evaluate(context).get(0) instanceof Number number) {
                bounds.add(
                        new TableScan.Bounds(
                                restriction.column(),
                                operator.holds(-1) ? Long.MIN_VALUE : number.longValue(),
                                operator.holds(1) ? Long.MAX_VALUE : number.longValue()));
            }
        }
        return bounds;
    }
}
