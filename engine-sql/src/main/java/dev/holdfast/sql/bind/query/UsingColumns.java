package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The names of a join, in which the columns of USING or NATURAL come first and once, and the
 * condition on those columns.
 */
record UsingColumns(List<Scope.Field> fields, Expr condition) {
    static UsingColumns of(
            List<Scope.Field> left,
            List<Scope.Field> right,
            QuerySyntax.JoinSource join,
            BindContext binding) {
        List<String> names =
                join.natural()
                        ? bare(left)
                                .filter(name -> bare(right).anyMatch(name::equals))
                                .distinct()
                                .toList()
                        : join.using();
        ExpressionBinder binder = new ExpressionBinder(binding, Scope.empty("JOIN/USING"));
        List<Scope.Field> fields = new ArrayList<>();
        List<Expr> equalities = new ArrayList<>();
        for (String name : names) {
            if (names.indexOf(name) != names.lastIndexOf(name)) {
                throw SqlState.DUPLICATE_COLUMN.error(
                        "column name \"" + name + "\" appears more than once in USING clause");
            }
            List<Expr> pair =
                    Stream.of(only(left, name, "left"), only(right, name, "right"))
                            .map(binding.dependencies()::use)
                            .toList();
            equalities.add(binder.operation("=", pair));
            List<Expr> unified =
                    pair.get(0).type().equals(pair.get(1).type())
                            ? pair
                            : new Coercions(binding).unify(pair, "JOIN/USING");

            fields.add(
                    new Scope.Field(
                            "",
                            name,
                            join.keepsLeft() && join.keepsRight()
                                    ? new Expr.Coalesce(unified, unified.get(0).type().unbounded())
                                    : unified.get(join.keepsRight() ? 1 : 0)));
        }
        for (Scope.Field field : Stream.concat(left.stream(), right.stream()).toList()) {
            boolean qualifiedOnly = field.qualifiedOnly() || names.contains(field.name());
            fields.add(
                    new Scope.Field(
                            field.qualifier(),
                            field.name(),
                            field.value(),
                            qualifiedOnly,
                            field.row(),
                            field.kind()));
        }
        return new UsingColumns(fields, Exprs.and(equalities));
    }

    private static Stream<String> bare(List<Scope.Field> fields) {
        return fields.stream()
                .filter(field -> field.isShown() && !field.qualifiedOnly())
                .map(Scope.Field::name);
    }

    private static Expr only(List<Scope.Field> fields, String name, String side) {
        List<Scope.Field> found =
                fields.stream()
                        .filter(
                                field ->
                                        field.isShown()
                                                && !field.qualifiedOnly()
                                                && field.name().equals(name))
                        .toList();
        if (found.isEmpty()) {
            throw SqlState.UNDEFINED_COLUMN
                    .error(
                            "column \""
                                    + name
                                    + "\" specified in USING clause does not exist in "
                                    + side
                                    + " table")
                    .withName(name);
        }
        if (found.size() > 1) {
            throw SqlState.AMBIGUOUS_COLUMN.error(
                    "common column name \""
                            + name
                            + "\" appears more than once in "
                            + side
                            + " table");
        }
        return found.get(0).value();
    }
}
