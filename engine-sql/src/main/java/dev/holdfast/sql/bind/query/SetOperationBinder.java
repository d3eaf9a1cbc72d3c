package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.query.Append;
import dev.holdfast.exec.query.BagOperation;
import dev.holdfast.exec.query.Distinct;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.List;
import java.util.stream.IntStream;

/** Binds UNION, INTERSECT and EXCEPT. */
final class SetOperationBinder {
    private SetOperationBinder() {}

    static UnprojectedQuery bind(
            QuerySyntax.SetOperation syntax, List<UnprojectedQuery> operands, BindContext binding) {
        String name = syntax.operator().name();
        int width = operands.get(0).values().size();
        if (operands.stream().anyMatch(operand -> operand.values().size() != width)) {
            throw SqlState.SYNTAX_ERROR.error(
                    "each " + name + " query must have the same number of columns");
        }
        List<List<Expr>> columns =
                IntStream.range(0, width)
                        .mapToObj(
                                column ->
                                        alike(
                                                operands.stream()
                                                        .map(
                                                                operand ->
                                                                        operand.values()
                                                                                .get(column))
                                                        .toList(),
                                                name,
                                                binding))
                        .toList();
        List<Plan> plans =
                IntStream.range(0, operands.size())
                        .mapToObj(
                                operand ->
                                        operands.get(operand)
                                                .project(
                                                        (column, value) ->
                                                                columns.get(column).get(operand)))
                        .toList();
        if (!syntax.all() || syntax.operator() != QuerySyntax.SetOperator.UNION) {
            columns.forEach(column -> Ordering.comparable(column.get(0)));
        }
        return UnprojectedQuery.of(combine(syntax, plans, binding), operands.get(0).names());
    }

    /** Converts values to exactly one type. Modifiers stay only if all have the same. */
    static List<Expr> alike(List<Expr> values, String construct, BindContext binding) {
        SqlType first = values.get(0).type();
        if (first.kind() != TypeKind.UNKNOWN
                && values.stream().allMatch(value -> value.type().equals(first))) {
            return values;
        }
        return new Coercions(binding)
                .unify(values, construct).stream().map(Exprs::unbounded).toList();
    }

    private static Plan combine(
            QuerySyntax.SetOperation syntax, List<Plan> plans, BindContext binding) {
        List<SqlType> types = plans.get(0).types();
        if (syntax.operator() == QuerySyntax.SetOperator.UNION) {
            Plan all = new Append(types, plans);
            return syntax.all() ? all : Distinct.wholeRows(all);
        }
        Plan left = syntax.all() ? plans.get(0) : Distinct.wholeRows(plans.get(0));
        for (Plan right : plans.subList(1, plans.size())) {
            binding.complexity().deepen(1);
            left =
                    new BagOperation(
                            syntax.operator() == QuerySyntax.SetOperator.INTERSECT, left, right);
        }
        return left;
    }
}
