package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.Binding;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Scope;
import java.util.ArrayList;
import java.util.List;

/** The bound entries of a select list or of RETURNING. A value may still be of type UNKNOWN. */
public record SelectList(List<String> names, List<Expr> values) {
    /** Stars stand for {@code columns}, and all else is bound in {@code scope}. */
    public static SelectList bind(
            List<QuerySyntax.Item> items, Scope.Columns columns, Scope scope, Binding binding) {
        ExpressionBinder binder = new ExpressionBinder(binding, scope);
        List<String> names = new ArrayList<>();
        List<Expr> values = new ArrayList<>();
        for (QuerySyntax.Item item : items) {
            if (item.value() instanceof Syntax.Star star) {
                for (Scope.Field field : columns.under(star.qualifiers())) {
                    names.add(field.name());
                    values.add(
                            binder.bind(
                                    new Syntax.Reference(
                                            List.of(field.qualifier()), field.name())));
                }
            } else {
                names.add(item.alias() != null ? item.alias() : nameOf(item.value()));
                values.add(binder.bind(item.value()));
            }
        }
        return new SelectList(List.copyOf(names), List.copyOf(values));
    }

    private static String nameOf(Syntax value) {
        if (value instanceof Syntax.Cast cast) {
            return cast.operand() instanceof Syntax.Reference
                            || cast.operand() instanceof Syntax.Call
                    ? nameOf(cast.operand())
                    : cast.type().name().name();
        }
        return value instanceof Syntax.Reference reference
                ? reference.name()
                : value instanceof Syntax.Call call ? call.name() : "?column?";
    }
}
