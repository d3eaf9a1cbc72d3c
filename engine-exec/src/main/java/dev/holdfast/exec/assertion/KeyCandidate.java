package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.UnaryOperator;

/**
 * One value by which a plan's rows fall into groups, such that each group depends only on those
 * rows of some tables that have that value.
 *
 * @param positions the plan's columns that show the value. It may have none left.
 * @param columns by the number of a scan, the column that has the value
 * @param notNull whether the value is known never to be NULL
 * @param stated whether the query equates, groups or partitions by it
 */
record KeyCandidate(
        SqlType type,
        Set<Integer> positions,
        SortedMap<Integer, Column> columns,
        boolean notNull,
        boolean stated) {
    /** See {@link AssertionKey.KeyColumns}. */
    record Column(int id, boolean strict, boolean correlated) {}

    static KeyCandidate of(NumberedScan scan, ColumnDef column) {
        ConstraintDef notNull = scan.table().notNull(column.id());
        SqlType type = column.type().base().unbounded();
        return new KeyCandidate(
                type.kind().isInteger()
                        ? SqlType.BIGINT
                        : type.kind() == TypeKind.VARCHAR ? SqlType.TEXT : type,
                Set.of(column.id()),
                new TreeMap<>(Map.of(scan.number(), new Column(column.id(), false, false))),
                notNull != null && notNull.validated(),
                false);
    }

    KeyCandidate at(Collection<Integer> others) {
        return new KeyCandidate(type, Set.copyOf(others), columns, notNull, stated);
    }

    KeyCandidate shifted(int offset) {
        return at(positions.stream().map(position -> position + offset).toList());
    }

    KeyCandidate asStated() {
        return new KeyCandidate(type, positions, columns, notNull, true);
    }

    /** The same, where rows with NULL are dropped or match nothing. */
    KeyCandidate strict() {
        return new KeyCandidate(
                type,
                positions,
                changed(column -> new Column(column.id, true, column.correlated)),
                true,
                stated);
    }

    /** The same, as a subquery that is given the value looks it up. */
    KeyCandidate correlated() {
        return new KeyCandidate(
                type, Set.of(), changed(column -> new Column(column.id, true, true)), true, stated);
    }

    /** This one, whose groups also depend on the rows of {@code other} that have their value. */
    KeyCandidate with(KeyCandidate other) {
        SortedMap<Integer, Column> both = new TreeMap<>(other.columns);
        both.putAll(columns);
        return new KeyCandidate(type, positions, both, notNull && other.notNull, true);
    }

    private SortedMap<Integer, Column> changed(UnaryOperator<Column> change) {
        SortedMap<Integer, Column> result = new TreeMap<>(columns);
        result.replaceAll((scan, column) -> change.apply(column));
        return result;
    }
}
