package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.sql.bind.expr.Scope;
import java.util.ArrayList;
import java.util.List;

/** The border between a subquery and the query around it. What crosses it becomes an argument. */
public final class Correlation {
    private final Scope enclosing;
    private final List<Expr> arguments = new ArrayList<>();

    Correlation(Scope enclosing) {
        this.enclosing = enclosing;
    }

    Scope enclosing() {
        return enclosing;
    }

    /** In terms of the enclosing query. */
    List<Expr> arguments() {
        return arguments;
    }

    Expr capture(Expr outer) {
        return SubqueryState.reference(Exprs.placeOf(outer, arguments), outer.type());
    }
}
