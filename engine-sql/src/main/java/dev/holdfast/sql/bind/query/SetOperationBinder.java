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
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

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
                columns(
                        operands.stream().map(UnprojectedQuery::values).toList(),
                        value -> value,
                        name,
                        binding);
        List<Plan> plans = new ArrayList<>();
        for (UnprojectedQuery operand : operands) {
            int row = plans.size();
            plans.add(operand.project((column, value) -> columns.get(column).get(row)));
        }
        if (!syntax.all() || syntax.operator() != QuerySyntax.SetOperator.UNION) {
            columns.forEach(column -> Ordering.comparable(column.get(0)));
        }
        return UnprojectedQuery.of(
                combine(syntax, List.copyOf(plans), binding), operands.get(0).names());
    }

    /** Binds rows of one width, and returns their columns. Each column has exactly one type. */
    static <T> List<List<Expr>> columns(
            List<List<T>> rows, Function<T, Expr> binder, String construct, BindContext binding) {
        List<List<Expr>> columns = new ArrayList<>();
        for (int i = 0; i < rows.get(0).size(); i++) {
            int column = i;
            List<Expr> values = rows.stream().map(row -> binder.apply(row.get(column))).toList();
            columns.add(toCommonType(values, construct, binding));
        }
        return columns;
    }

    /** Converts values to exactly one type. Modifiers stay only if all have the same. */
    private static List<Expr> toCommonType(
            List<Expr> values, String construct, BindContext binding) {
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
