package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.RowBinder;
import dev.holdfast.sql.bind.expr.VariableBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The bound entries of a select list or of RETURNING. A value may still be of type UNKNOWN. */
public record SelectList(List<String> names, List<Expr> values) {
    private static final String NAMELESS = "?column?";

    /** Stars stand for {@code columns}, and all else is bound in {@code scope}. */
    public static SelectList bind(
            List<QuerySyntax.Item> items, Scope.Columns columns, Scope scope, BindContext binding) {
        ExpressionBinder binder = new ExpressionBinder(binding, scope);
        List<String> names = new ArrayList<>();
        List<Expr> values = new ArrayList<>();
        for (QuerySyntax.Item item : items) {
            if (item.value() instanceof Syntax.Star star
                    && VariableBinder.isOfVariable(star, binding)
                    && !columns.answers(Syntax.Reference.wholeRow(star.qualifiers()))) {
                Expr row = binder.bind(star);
                values.addAll(new RowBinder(binding).expand(row));
                row.type().fields().forEach(field -> names.add(field.name()));
            } else if (item.value() instanceof Syntax.Star star) {
                for (Scope.Field field : columns.under(star.qualifiers())) {
                    names.add(field.name());
                    values.add(binding.dependencies().use(field.value()));
                }
            } else if (item.value() instanceof Syntax.FieldOf all && all.name() == null) {
                Expr row = binder.bind(all.row());
                values.addAll(new RowBinder(binding).expand(row));
                row.type().fields().forEach(field -> names.add(field.name()));
            } else {
                names.add(item.alias() != null ? item.alias() : nameOf(item.value()));
                values.add(binder.bind(item.value()));
            }
        }
        return new SelectList(List.copyOf(names), List.copyOf(values));
    }

    /** The name that PostgreSQL gives to a column without an alias. */
    static String nameOf(Syntax value) {
        String own = ownName(value);
        return own != null
                ? own
                : value instanceof Syntax.Cast cast
                        ? cast.type().name().name()
                        : value instanceof Syntax.Case ? "case" : NAMELESS;
    }

    private static @Nullable String ownName(Syntax value) {
        if (value instanceof Syntax.Reference reference) {
            return reference.name();
        } else if (value instanceof Syntax.FieldOf field) {
            return field.name();
        } else if (value instanceof Syntax.Operation operation) {
            return operation.symbol().equals(Syntax.Operation.OVERLAPS) ? "overlaps" : null;
        } else if (value instanceof Syntax.Row) {
            return "row";
        } else if (value instanceof Syntax.Call call) {
            if (call.name().startsWith("IS ")) {
                return null;
            }
            // The functions behind the SQL/JSON syntax have names in capitals.
            return call.name().startsWith("JSON_")
                    ? call.name().toLowerCase(Locale.ROOT)
                    : call.name().substring(call.name().indexOf('.') + 1);
        } else if (value instanceof Syntax.Over over) {
            return over.call().name();
        } else if (value instanceof Syntax.Cast cast) {
            return ownName(cast.operand());
        } else if (value instanceof Syntax.Subscript subscript) {
            String name = nameOf(subscript.array());
            return name.equals(NAMELESS) ? null : name;
        } else if (value instanceof Syntax.Case choice) {
            return ownName(choice.parts().get(choice.parts().size() - 1));
        } else if (value instanceof Syntax.Subquery subquery) {
            return firstName(subquery.query());
        }
        return value instanceof Syntax.Exists
                ? "exists"
                : value instanceof Syntax.ArrayOf ? "array" : null;
    }

    private static String firstName(QuerySyntax query) {
        if (query instanceof QuerySyntax.Select select) {
            QuerySyntax.Item first = select.items().isEmpty() ? null : select.items().get(0);
            return first == null
                    ? NAMELESS
                    : first.alias() != null ? first.alias() : nameOf(first.value());
        }
        if (query instanceof QuerySyntax.SetOperation operation) {
            return firstName(operation.operands().get(0));
        }
        return query instanceof QuerySyntax.Ordered ordered
                ? firstName(ordered.query())
                : query instanceof QuerySyntax.With with ? firstName(with.query()) : "column1";
    }
}
