package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.BuiltInAggregates;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Leading;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.exec.query.aggregate.Aggregate;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import dev.holdfast.exec.query.aggregate.GroupingSets;
import dev.holdfast.sql.bind.scope.DependencyCollector;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Restates expressions over the rows of FROM as expressions over groups. */
final class Grouping {
    /** Holds the place of the column that says which set a group is of. */
    private static final Expr SET_NUMBER = new Expr.Constant(SqlType.UNKNOWN, "set number");

    private final FromBinder from;
    private final List<List<Expr>> sets;
    private final Map<Expr, Expr> groupings = new HashMap<>();
    private final DependencyCollector dependencies;
    private final List<Expr> keys;
    private final List<AggregateCall> aggregates;

    /** The expressions that the columns of the aggregation hold. */
    private final List<Expr> available;

    Grouping(
            FromBinder from,
            List<List<Expr>> sets,
            SelectScope scope,
            DependencyCollector dependencies) {
        this.from = from;
        this.dependencies = dependencies;
        this.sets = sets;
        this.keys = sets.stream().flatMap(List::stream).distinct().toList();
        this.aggregates = new ArrayList<>(scope.aggregates().keySet());
        this.available = new ArrayList<>(keys);
        if (sets.size() > 1) {
            available.add(SET_NUMBER);
        }
        available.addAll(scope.aggregates().values());
        scope.groupings()
                .forEach((column, arguments) -> groupings.put(column, absentKeys(arguments)));
        for (AggregateCall call : List.copyOf(aggregates)) {
            if (call.isOrderedSet()) {
                call.arguments().forEach(this::requireConstantInGroup);
            }
        }
    }

    Expr restate(Expr expr) {
        // A constant that is a key is NULL in the sets that lack it.
        if (sets.size() > 1 && keys.contains(expr)) {
            return new Expr.Column(keys.indexOf(expr), expr.type());
        }
        return Exprs.replace(
                expr,
                node -> {
                    if (node instanceof Expr.Column && groupings.containsKey(node)) {
                        return groupings.get(node);
                    }
                    if (node instanceof Expr.Column column && !available.contains(node)) {
                        requireDependent(column);
                        aggregates.add(AggregateCall.anyValue(column));
                        available.add(column);
                    }
                    int place = node instanceof Expr.Constant ? -1 : available.indexOf(node);
                    return place < 0 ? null : new Expr.Column(place, node.type());
                });
    }

    /** Once everything is restated. */
    Plan over(Plan rows) {
        if (sets.size() == 1) {
            return new Aggregate(
                    keys.isEmpty() ? narrowedToExtremes(rows) : rows,
                    keys,
                    List.copyOf(aggregates));
        }
        // All sets must see the same value of a volatile argument, so it is computed before them.
        List<Expr> values = new ArrayList<>(Exprs.columnsOf(rows.types()));
        List<AggregateCall> calls =
                aggregates.stream()
                        .map(
                                call ->
                                        call.map(
                                                value ->
                                                        value.isVolatile()
                                                                ? new Expr.Column(
                                                                        Exprs.placeOf(
                                                                                value, values),
                                                                        value.type())
                                                                : value))
                        .toList();
        return new GroupingSets(
                Project.of(rows, values),
                keys,
                sets.stream()
                        .map(set -> set.stream().map(keys::indexOf).distinct().sorted().toList())
                        .toList(),
                calls);
    }

    /**
     * If all the aggregates are {@code min} and {@code max} of columns, only the rows with those
     * values matter.
     */
    private Plan narrowedToExtremes(Plan rows) {
        Set<Sort.Key> orders = new LinkedHashSet<>();
        for (AggregateCall call : aggregates) {
            boolean greatest = call.name().equals("max");
            if (!((greatest || call.name().equals("min"))
                    && call.function().body() instanceof BuiltInAggregates.Form
                    && call.filter().equals(Expr.Constant.TRUE)
                    && call.arguments().get(0) instanceof Expr.Column column)) {
                return rows;
            }
            orders.add(new Sort.Key(column.position(), greatest, false));
        }
        return orders.isEmpty() ? rows : rows.leading(Leading.extremes(List.copyOf(orders)));
    }

    /** The value of GROUPING: a bit for each argument that the group's set lacks. */
    private Expr absentKeys(List<Expr> arguments) {
        if (!keys.containsAll(arguments)) {
            throw SqlState.GROUPING_ERROR.error(
                    "arguments to GROUPING must be grouping expressions of the associated query level");
        }
        List<Integer> masks = new ArrayList<>();
        for (List<Expr> set : sets) {
            int mask = 0;
            for (Expr argument : arguments) {
                mask = mask << 1 | (set.contains(argument) ? 0 : 1);
            }
            masks.add(mask);
        }
        List<Expr> parts = new ArrayList<>();
        for (int set = 1; set < sets.size(); set++) {
            if (!masks.get(set).equals(masks.get(0))) {
                parts.add(
                        new Expr.Compare(
                                Comparison.EQUAL,
                                new Expr.Column(keys.size(), SqlType.INTEGER),
                                new Expr.Constant(SqlType.INTEGER, set)));
                parts.add(new Expr.Constant(SqlType.INTEGER, masks.get(set)));
            }
        }
        parts.add(new Expr.Constant(SqlType.INTEGER, masks.get(0)));
        return parts.size() == 1
                ? parts.get(0)
                : new Expr.Case(List.copyOf(parts), SqlType.INTEGER);
    }

    /** The direct arguments of an ordered-set aggregate are read from any one row of the group. */
    private void requireConstantInGroup(Expr argument) {
        BitSet read = restate(argument).columns();
        if (read.stream().anyMatch(place -> place < keys.size() && !isInAllSets(keys.get(place)))) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a direct argument that reads a key which some grouping sets lack is not supported");
        }
    }

    private boolean isInAllSets(Expr key) {
        return sets.stream().allMatch(set -> set.contains(key));
    }

    /** A column has one value in a group if its table's primary key has. */
    private void requireDependent(Expr.Column column) {
        for (FromItem item : from.items()) {
            TableDef table = item.table();
            if (table != null && item.leaf().columns().get(column.position())) {
                for (ConstraintDef constraint : table.constraints()) {
                    if (constraint.rule() instanceof Rule.Key key
                            && key.primary()
                            && constraint.validated()
                            && constraint.timing() == ConstraintDef.Timing.NOT_DEFERRABLE
                            && key.columns().stream()
                                    .allMatch(id -> isKey(item, table.column(id)))) {
                        dependencies.use(Part.constraint(table.oid(), constraint.oid()));
                        return;
                    }
                }
            }
        }
        String name =
                from.items().stream()
                        .flatMap(item -> item.fields().stream())
                        .filter(field -> field.value().equals(column))
                        .map(field -> field.qualifier() + "." + field.name())
                        .findFirst()
                        .orElse("?column?");
        throw SqlState.GROUPING_ERROR.error(
                "column \""
                        + name
                        + "\" must appear in the GROUP BY clause or be used in an aggregate function");
    }

    private boolean isKey(FromItem item, ColumnDef column) {
        return isInAllSets(Exprs.shift(column.reference(), item.leaf().offset()));
    }
}
