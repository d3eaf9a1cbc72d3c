package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.Distinct;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Filter;
import dev.holdfast.exec.query.Limit;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Scan;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.UnaryPlan;
import dev.holdfast.exec.query.aggregate.Aggregate;
import dev.holdfast.exec.query.join.FromClause;
import dev.holdfast.exec.query.join.JoinKind;
import dev.holdfast.exec.query.join.Relation;
import dev.holdfast.exec.query.window.Window;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rebuilds an assertion's plan so that each of its rows also tells where it comes from: a stored
 * row, or a group.
 */
final class RowTracer {
    /**
     * A plan with the original's columns, and perhaps more after them.
     *
     * @param table the table whose row id is at the one of {@code positions}; null if they hold the
     *     key of a group
     */
    record Traced(
            Plan plan, @Nullable TableDef table, List<Integer> positions, List<String> names) {
        Traced over(Plan outer, List<Integer> moved) {
            return new Traced(outer, table, moved, names);
        }
    }

    private RowTracer() {}

    /** Null if a row has no single origin. */
    static @Nullable Traced trace(Plan plan) {
        if (plan instanceof Scan scan) {
            return new Traced(plan, scan.table(), List.of(scan.table().width()), List.of());
        } else if (plan instanceof KeyedScan scan) {
            return new Traced(plan, scan.table(), List.of(scan.table().width()), List.of());
        } else if (plan instanceof Aggregate aggregate) {
            List<Integer> keys = IntStream.range(0, aggregate.keys().size()).boxed().toList();
            return keys.isEmpty()
                    ? null
                    : new Traced(
                            plan, null, keys, keys.stream().map(key -> nameOf(plan, key)).toList());
        } else if (plan instanceof FromClause from) {
            return trace(from);
        }
        Traced input = plan instanceof UnaryPlan unary ? trace(unary.input()) : null;
        return input == null ? null : rebuild(plan, input);
    }

    private static @Nullable Traced rebuild(Plan plan, Traced input) {
        if (plan instanceof Project project) {
            List<Expr> values = new ArrayList<>(project.values());
            List<Integer> moved =
                    input.positions.stream()
                            .map(
                                    position ->
                                            Exprs.placeOf(
                                                    new Expr.Column(
                                                            position,
                                                            input.plan.types().get(position)),
                                                    values))
                            .toList();
            return input.over(new Project(input.plan, values), moved);
        } else if (plan instanceof Filter filter) {
            return input.over(new Filter(input.plan, filter.condition()), input.positions);
        } else if (plan instanceof Window window) {
            return rebuild(window, input);
        } else if (plan instanceof Sort sort) {
            return input.over(new Sort(input.plan, sort.keys()), input.positions);
        } else if (plan instanceof Limit limit) {
            return input.over(
                    new Limit(input.plan, limit.offset(), limit.count()), input.positions);
        } else if (plan instanceof Distinct distinct) {
            return input.over(new Distinct(input.plan, distinct.keys()), input.positions);
        }
        return plan instanceof Materialized ? input : null;
    }

    /** The window's own columns follow those of its input, so they are put back in their places. */
    private static Traced rebuild(Window window, Traced input) {
        Plan wider = new Window(input.plan, window.keys(), window.order(), window.calls());
        List<Expr> columns = Exprs.columnsOf(wider.types());
        List<Expr> values = new ArrayList<>(columns.subList(0, window.input().types().size()));
        values.addAll(columns.subList(input.plan.types().size(), columns.size()));
        List<Integer> moved =
                input.positions.stream()
                        .map(position -> Exprs.placeOf(columns.get(position), values))
                        .toList();
        return input.over(Project.of(wider, values), moved);
    }

    /**
     * Follows the first item. One that needs more columns to be followed can get them only if it is
     * the only one.
     */
    private static @Nullable Traced trace(FromClause from) {
        Relation first = from.root();
        while (first instanceof Relation.Pair pair) {
            first = pair.kind() == JoinKind.RIGHT ? pair.right() : pair.left();
        }
        Relation.Leaf leaf = (Relation.Leaf) first;
        Traced item = leaf.arguments().isEmpty() ? trace(leaf.plan()) : null;
        if (item == null) {
            return null;
        } else if (item.plan.types().size() == leaf.plan().types().size()) {
            return item.over(
                    from,
                    item.positions.stream().map(position -> position + leaf.offset()).toList());
        }
        return from.root() instanceof Relation.Leaf
                ? item.over(
                        new FromClause(
                                new Relation.Leaf(item.plan, 0, List.of(), leaf.alias()),
                                item.plan.types(),
                                from.condition()),
                        item.positions)
                : null;
    }

    private static String nameOf(Plan plan, int position) {
        ColumnOrigin origin = plan.origin(position);
        return origin == null ? "key " + (position + 1) : origin.column().name();
    }
}
