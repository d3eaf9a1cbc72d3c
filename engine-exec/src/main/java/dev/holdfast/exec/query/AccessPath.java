package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.table.Table;
import dev.holdfast.core.table.TableScan;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.vector.Arena;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.enforce.KeyAdapter;
import dev.holdfast.exec.eval.Interpreter;
import dev.holdfast.exec.run.Execution;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/**
 * Chooses how to find the rows that may meet a condition: by an index, or by a scan that skips
 * blocks.
 */
final class AccessPath {
    private record Restriction(int column, Comparison operator, Expr value) {}

    private final TableDef table;
    private final Execution execution;
    private final Table stored;
    private final List<Restriction> restrictions = new ArrayList<>();

    AccessPath(TableDef table, Expr condition, Execution execution) {
        this.table = table;
        this.execution = execution;
        this.stored = execution.stored(table);
        collect(condition);
    }

    RowSource open() {
        Index best = null;
        for (int id : restrictions.isEmpty() ? Set.<Integer>of() : table.storedIndexes().keySet()) {
            Index index = stored.index(id);
            boolean usable =
                    index.serves(execution.snapshot())
                            && index.key().columns().stream()
                                    .allMatch(column -> fixedValue(column) != null);
            if (usable && (best == null || (best.key().repeats() && !index.key().repeats()))) {
                best = index;
            }
        }
        return best == null ? scan() : lookUp(best);
    }

    private void collect(Expr condition) {
        if (condition instanceof Expr.Logic logic && logic.and()) {
            logic.terms().forEach(this::collect);
        } else if (condition instanceof Expr.Compare compare) {
            restrict(compare.left(), compare.operator(), compare.right());
            restrict(compare.right(), compare.operator().mirrored(), compare.left());
        }
    }

    private void restrict(Expr subject, Comparison operator, Expr value) {
        if (withoutWidening(subject) instanceof Expr.Column column
                && value.columns().isEmpty()
                && !value.isVolatile()) {
            restrictions.add(new Restriction(column.position(), operator, value));
        }
    }

    /** Looks through a cast that keeps every value, and their order, as they are. */
    private static Expr withoutWidening(Expr expr) {
        if (expr instanceof Expr.Cast cast && !cast.type().isBounded()) {
            TypeKind from = cast.operand().type().kind();
            TypeKind to = cast.type().kind();
            if (from == to
                    || (from == TypeKind.VARCHAR && to == TypeKind.TEXT)
                    || (from.isInteger() && to.isInteger() && from.compareTo(to) < 0)) {
                return cast.operand();
            }
        }
        return expr;
    }

    private @Nullable Expr fixedValue(int column) {
        return restrictions.stream()
                .filter(
                        restriction ->
                                restriction.column == column
                                        && restriction.operator == Comparison.EQUAL)
                .map(Restriction::value)
                .findFirst()
                .orElse(null);
    }

    private RowSource lookUp(Index index) {
        Arena arena = execution.arena();
        List<Integer> columns = index.key().columns();
        Vector[] key = new Vector[columns.size()];
        for (int i = 0; i < key.length; i++) {
            Expr value = Objects.requireNonNull(fixedValue(columns.get(i)));
            key[i] = arena.vector(value.type());
            key[i].set(0, Interpreter.valueOf(value, execution));
        }
        RoaringBitmap found = new RoaringBitmap();
        index.probe(execution.transaction(), arena)
                .find(
                        new KeyAdapter(table.columnTypes(columns), execution.zone(), arena)
                                .adapt(key, 1),
                        1,
                        (position, row, status) -> {
                            found.add(row);
                            return false;
                        });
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

    private RowSource scan() {
        List<TableScan.Bounds> bounds = new ArrayList<>();
        for (Restriction restriction : restrictions) {
            // Only a bare value: evaluating anything else here could raise an error that no row
            // would.
            Expr value = withoutWidening(restriction.value);
            if ((value instanceof Expr.Constant || value instanceof Expr.Parameter)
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
