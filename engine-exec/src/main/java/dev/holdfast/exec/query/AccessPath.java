package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.enforce.KeyAdapter;
import dev.holdfast.exec.eval.Interpreter;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Chooses how to find the rows that may meet a condition: by an index, or by a scan that skips
 * blocks.
 */
public final class AccessPath {
    /** The most keys that lists on several columns may multiply out to. */
    private static final int MAX_KEYS = 1 << 20;

    private static final double EQUALITY_SHARE = 0.02;
    private static final double OTHER_SHARE = 0.4;

    /** Says that {@code term} holds just when the column compares so with one of the values. */
    private record Restriction(Expr term, int column, Comparison operator, List<Expr> values) {}

    /** Names the hash table that the runs of a correlated subquery share. */
    private record Transient(int table, List<Integer> columns) {}

    private final TableDef table;
    private final Execution execution;
    private final Table stored;
    private final List<Expr> terms;
    private final List<Restriction> restrictions = new ArrayList<>();
    private final @Nullable Index index;

    /** One for each column of the key that is looked up; none for a scan. */
    private final List<Restriction> key;

    public AccessPath(Scan scan, Execution execution) {
        this.table = scan.table();
        this.execution = execution;
        this.stored = execution.stored(table);
        this.terms = Exprs.conjuncts(scan.condition());
        terms.forEach(this::collect);
        Index best =
                restrictions.isEmpty()
                        ? null
                        : IndexLookUp.best(table, column -> fixing(column) != null, execution);
        List<Restriction> indexed =
                best == null
                        ? List.of()
                        : best.key().columns().stream()
                                .map(column -> Objects.requireNonNull(fixing(column)))
                                .toList();
        this.index = keyCount(indexed) <= MAX_KEYS ? best : null;
        this.key =
                index != null
                        ? indexed
                        : restrictions.stream().filter(AccessPath::variesByOuterRow).toList();
    }

    public @Nullable Index index() {
        return index;
    }

    /** The terms that a look-up answers. */
    public List<Expr> keyTerms() {
        return key.stream().map(Restriction::term).distinct().toList();
    }

    /** What is left to test of the rows that are found. */
    public Expr remaining() {
        return Exprs.and(
                terms.stream()
                        .filter(term -> key.stream().noneMatch(part -> part.term.equals(term)))
                        .toList());
    }

    double estimate() {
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

    RowSource open() {
        if (key.isEmpty()) {
            return scan();
        }
        RoaringBitmap found = index != null ? lookUp(index) : lookUpTransient();
        var chunks = found.getBatchIterator();
        return new RowSource(
                new int[Math.min(Batch.DEFAULT_ROWS, found.getCardinality())],
                rows -> {
                    int count = 0;
                    while (count == 0 && chunks.hasNext()) {
                        count =
                                stored.keepVisible(
                                        execution.snapshot(), rows, chunks.nextBatch(rows));
                    }
                    return count;
                });
    }

    private void collect(Expr term) {
        if (term instanceof Expr.Compare compare) {
            restrict(term, compare.left(), compare.operator(), List.of(compare.right()));
            restrict(term, compare.right(), compare.operator().mirrored(), List.of(compare.left()));
        } else if (term instanceof Expr.In in && !in.options().isEmpty()) {
            restrict(term, in.operand(), Comparison.EQUAL, in.options());
        }
    }

    private void restrict(Expr term, Expr subject, Comparison operator, List<Expr> values) {
        if (Exprs.withoutWidening(subject) instanceof Expr.Column column
                && values.stream()
                        .allMatch(value -> value.columns().isEmpty() && !value.isVolatile())) {
            restrictions.add(new Restriction(term, column.position(), operator, values));
        }
    }

    private @Nullable Restriction fixing(int column) {
        Restriction best = null;
        for (Restriction restriction : restrictions) {
            if (restriction.column == column
                    && restriction.operator == Comparison.EQUAL
                    && (best == null || restriction.values.size() < best.values.size())) {
                best = restriction;
            }
        }
        return best;
    }

    private static boolean variesByOuterRow(Restriction restriction) {
        return restriction.operator == Comparison.EQUAL
                && restriction.values.size() == 1
                && Exprs.isCorrelated(restriction.values.get(0));
    }

    private static double keyCount(List<Restriction> parts) {
        double count = 1;
        for (Restriction part : parts) {
            count *= part.values.size();
        }
        return count;
    }

    /** Every combination of the values of the key's columns. */
    private Vector[] keys(int count) {
        Vector[] keys = new Vector[key.size()];
        for (int i = 0, period = 1; i < keys.length; period *= key.get(i++).values.size()) {
            List<@Nullable Object> values = new ArrayList<>();
            key.get(i).values.forEach(value -> values.add(Interpreter.valueOf(value, execution)));
            keys[i] =
                    execution
                            .arena()
                            .vector(key.get(i).values.get(0).type().unbounded())
                            .reserve(count);
            for (int row = 0; row < count; row++) {
                keys[i].set(row, values.get(row / period % values.size()));
            }
        }
        return keys;
    }

    private RoaringBitmap lookUp(Index chosen) {
        RoaringBitmap found = new RoaringBitmap();
        int count = (int) keyCount(key);
        new IndexLookUp(table, chosen, execution)
                .find(keys(count), count, (position, row) -> found.add(row));
        return found;
    }

    /**
     * Hashes the table once for the statement, so that a subquery does not scan it for each row.
     */
    private RoaringBitmap lookUpTransient() {
        List<Integer> columns = key.stream().map(Restriction::column).toList();
        Expr.Column rowId = Scan.rowId(table);
        HashedRows hashed =
                execution
                        .nesting()
                        .once(
                                new Transient(table.oid(), columns),
                                HashedRows.class,
                                statement ->
                                        new HashedRows(
                                                new Scan(table, Expr.Constant.TRUE),
                                                columns.stream()
                                                        .<Expr>map(
                                                                id -> table.column(id).reference())
                                                        .toList(),
                                                rowId.columns(),
                                                statement));
        Vector[] adapted =
                new KeyAdapter(table.columnTypes(columns), execution.zone(), execution.arena())
                        .adapt(keys(1), 1);
        RoaringBitmap found = new RoaringBitmap();
        for (int row = hashed.first(adapted, 1)[0];
                row != HashedRows.END;
                row = hashed.after(row)) {
            found.add(hashed.rows().column(rowId.position()).getInt(row));
        }
        return found;
    }

    private RowSource scan() {
        List<TableScan.Bounds> bounds = new ArrayList<>();
        for (Restriction restriction : restrictions) {
            // Only a bare value: evaluating anything else here could raise an error that no row
            // would.
            Expr value = Exprs.withoutWidening(restriction.values.get(0));
            if (restriction.values.size() == 1
                    && (value instanceof Expr.Constant || value instanceof Expr.Parameter)
                    && value.type().unbounded().layout().isInteger()
                    && restriction.operator != Comparison.DISTINCT
                    && Interpreter.valueOf(value, execution) instanceof Number number) {
                bounds.add(
                        new TableScan.Bounds(
                                restriction.column,
                                restriction.operator.holds(-1)
                                        ? Long.MIN_VALUE
                                        : number.longValue(),
                                restriction.operator.holds(1)
                                        ? Long.MAX_VALUE
                                        : number.longValue()));
            }
        }
        return new RowSource(
                new int[Batch.DEFAULT_ROWS],
                new TableScan(stored, execution.snapshot(), bounds)::next);
    }
}
