package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.sql.ast.PlSyntax;
import java.util.List;

/**
 * The variables of the routine whose statement is being bound. A name is a list of its dotted
 * parts.
 */
public interface Variables {
    boolean declares(List<String> name);

    /** The parameter that stands for a declared variable, or for a field of one. */
    Expr value(List<String> name);

    PlSyntax.Preference preference();
}
