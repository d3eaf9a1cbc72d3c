package dev.holdfast.exec.expr.rule;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.PartitionBound;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.exec.expr.eval.Interpreter;
import dev.holdfast.exec.expr.function.PartitionHash;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One table of a partition tree, with the means to find the partition below it that takes a row. It
 * is immutable.
 */
public final class PartitionRouter {
    final TableDef table;

    /** Over the root's columns. Empty for a table that is not partitioned. */
    final List<Expr> key;

    private final @Nullable PartitionRouter parent;
    private final NavigableMap<Object, PartitionRouter> byValue;
    private final List<PartitionBound.Between> ranges = new ArrayList<>();
    private final List<PartitionRouter> byRange = new ArrayList<>();
    private final Map<PartitionBound, PartitionRouter> byRemainder = new HashMap<>();
    private final int[] moduli;
    private @Nullable PartitionRouter ofNull;
    private @Nullable PartitionRouter otherwise;

    public PartitionRouter(Catalog catalog, TableDef root) {
        this(catalog, root, root, null);
    }

    private PartitionRouter(
            Catalog catalog, TableDef root, TableDef table, @Nullable PartitionRouter parent) {
        this.table = table;
        this.parent = parent;
        List<Expr> terms =
                table.isPartitioned()
                        ? PartitionTree.keyOf(table).terms().stream()
                                .map(term -> PartitionTree.translate(term, table, root))
                                .toList()
                        : List.of();
        this.key = terms;
        this.byValue =
                new TreeMap<>(
                        (left, right) -> ValueOrder.compare(terms.get(0).type(), left, right));
        for (TableDef partition :
                terms.isEmpty() ? List.<TableDef>of() : catalog.partitionsOf(table.oid())) {
            add(
                    PartitionTree.boundOf(partition),
                    new PartitionRouter(catalog, root, partition, this));
        }
        byRange.sort(
                Comparator.comparing(each -> each.range().from(), PartitionBound.Between::compare));
        byRange.forEach(each -> ranges.add(each.range()));
        this.moduli =
                byRemainder.keySet().stream()
                        .mapToInt(bound -> ((PartitionBound.Remainder) bound).modulus())
                        .distinct()
                        .toArray();
    }

    private PartitionBound.Between range() {
        return (PartitionBound.Between) PartitionTree.boundOf(table);
    }

    private void add(PartitionBound bound, PartitionRouter partition) {
        if (bound instanceof PartitionBound.Listed list) {
            for (Expr.Constant constant : list.values()) {
                if (constant.value() == null) {
                    ofNull = partition;
                } else {
                    byValue.put(constant.value(), partition);
                }
            }
        } else if (bound instanceof PartitionBound.Between) {
            byRange.add(partition);
        } else if (bound instanceof PartitionBound.Remainder) {
            byRemainder.put(bound, partition);
        } else {
            otherwise = partition;
        }
    }

    public TableDef table() {
        return table;
    }

    /**
     * The lowest table that takes a row of the root. If that is partitioned, the row has no place.
     */
    public PartitionRouter route(Interpreter rows, int row) {
        if (key.isEmpty()) {
            return this;
        }
        @Nullable Object[] values = new Object[key.size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = rows.evaluate(key.get(i), row);
        }
        PartitionRouter found =
                moduli.length > 0
                        ? findByHash(values)
                        : !ranges.isEmpty()
                                ? findByRange(values)
                                : values[0] == null ? ofNull : byValue.get(values[0]);
        found = found != null ? found : otherwise;
        return found == null ? this : found.route(rows, row);
    }

    /** The root's columns that lead a row here, and further. */
    List<Integer> columnsRead() {
        return Stream.concat(
                        parent == null ? Stream.empty() : parent.columnsRead().stream(),
                        key.stream().flatMap(term -> term.columns().stream().boxed()))
                .distinct()
                .toList();
    }

    boolean isWithin(int oid) {
        return table.oid() == oid || (parent != null && parent.isWithin(oid));
    }

    private @Nullable PartitionRouter findByHash(@Nullable Object[] values) {
        long hash = 0;
        for (int i = 0; i < values.length; i++) {
            hash = PartitionHash.add(hash, key.get(i).type(), values[i]);
        }
        for (int modulus : moduli) {
            PartitionRouter found =
                    byRemainder.get(
                            new PartitionBound.Remainder(
                                    modulus, (int) Long.remainderUnsigned(hash, modulus)));
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    private @Nullable PartitionRouter findByRange(@Nullable Object[] values) {
        for (Object value : values) {
            if (value == null) {
                return null;
            }
        }
        int low = 0;
        int high = ranges.size();
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (reaches(values, ranges.get(middle).from())) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low > 0 && !reaches(values, ranges.get(low - 1).to()) ? byRange.get(low - 1) : null;
    }

    /** Whether a key is at or above the end of a range. */
    private static boolean reaches(@Nullable Object[] values, List<PartitionBound.Limit> end) {
        for (int i = 0; i < values.length; i++) {
            PartitionBound.Limit limit = end.get(i);
            int order =
                    limit.infinity() != 0
                            ? -limit.infinity()
                            : ValueOrder.compareNullsLast(
                                    limit.value().type(), values[i], limit.value().value());
            if (order != 0) {
                return order > 0;
            }
        }
        return true;
    }
}
