package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.aggregate.Aggregate;
import dev.holdfast.exec.query.aggregate.AggregateCall;
import dev.holdfast.sql.bind.scope.DependencyCollector;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Restates expressions over the rows of FROM as expressions over groups. */
final class Grouping {
    private final FromBinder from;
    private final DependencyCollector dependencies;
    private final List<Expr> keys;
    private final List<AggregateCall> aggregates;

    /** The expressions that the columns of the aggregation hold. */
    private final List<Expr> available;

    Grouping(
            FromBinder from,
            List<Expr> keys,
            Map<AggregateCall, Expr> calls,
            DependencyCollector dependencies) {
        this.from = from;
        this.dependencies = dependencies;
        this.keys = keys.stream().distinct().toList();
        this.aggregates = new ArrayList<>(calls.keySet());
        this.available = new ArrayList<>(this.keys);
        available.addAll(calls.values());
    }

    Expr restate(Expr expr) {
        return Exprs.replace(
                expr,
                node -> {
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
        return new Aggregate(rows, keys, List.copyOf(aggregates));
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
        return keys.contains(Exprs.shift(column.reference(), item.leaf().offset()));
    }
}
