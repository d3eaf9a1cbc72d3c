package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.bind.scope.Variables;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Binds the names that may be variables of a routine. */
public final class VariableBinder {
    private VariableBinder() {}

    static Expr reference(Syntax.Reference reference, Scope scope, Variables variables) {
        List<String> name = new ArrayList<>(reference.qualifiers());
        if (!reference.isWholeRow()) {
            name.add(reference.name());
        }
        if (!variables.declares(name)) {
            return RowBinder.reference(reference, scope);
        }
        if (variables.preference() == PlSyntax.Preference.USE_VARIABLE) {
            return variables.value(name);
        }
        Expr column;
        try {
            column = RowBinder.reference(reference, scope);
        } catch (SqlException e) {
            if (e.state() == SqlState.UNDEFINED_COLUMN || e.state() == SqlState.UNDEFINED_TABLE) {
                return variables.value(name);
            }
            throw e;
        }
        if (variables.preference() == PlSyntax.Preference.ERROR) {
            throw SqlState.AMBIGUOUS_COLUMN
                    .error("column reference \"" + String.join(".", name) + "\" is ambiguous")
                    .withDetail("It could refer to either a PL/pgSQL variable or a table column.");
        }
        return column;
    }

    /** Whether {@code star} is all the fields of a variable, as {@code NEW.*} is. */
    public static boolean isOfVariable(Syntax.Star star, BindContext binding) {
        Variables variables = binding.variables();
        return variables != null
                && !star.qualifiers().isEmpty()
                && variables.declares(star.qualifiers());
    }

    /** Spells out each {@code variable.*} and {@code (row).*} in the rows of a routine's VALUES. */
    public static QuerySyntax.ValuesList expandStars(
            QuerySyntax.ValuesList list, BindContext binding) {
        return binding.variables() == null
                ? list
                : new QuerySyntax.ValuesList(
                        list.rows().stream()
                                .map(
                                        row ->
                                                row.stream()
                                                        .flatMap(cell -> expand(cell, binding))
                                                        .toList())
                                .toList());
    }

    private static Stream<Syntax> expand(Syntax cell, BindContext binding) {
        Syntax row =
                cell instanceof Syntax.Star star && isOfVariable(star, binding)
                        ? star
                        : cell instanceof Syntax.FieldOf all && all.name() == null
                                ? all.row()
                                : null;
        if (row == null) {
            return Stream.of(cell);
        }
        return new ExpressionBinder(binding, Scope.empty("VALUES"))
                .bind(row).type().fields().stream()
                        .map(field -> new Syntax.FieldOf(row, field.name()));
    }
}
