package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A bound query whose last projection is still to be made, so that its reader can give types to its
 * literals.
 */
record UnprojectedQuery(Plan rows, List<String> names, List<Expr> values) {
    static UnprojectedQuery of(Plan plan, List<String> names) {
        return new UnprojectedQuery(plan, names, Exprs.columnsOf(plan.types()));
    }

    Plan project(QueryBinder.OutputTyping typing) {
        return Project.of(
                rows,
                IntStream.range(0, values.size())
                        .mapToObj(i -> typing.apply(i, values.get(i)))
                        .toList());
    }
}
