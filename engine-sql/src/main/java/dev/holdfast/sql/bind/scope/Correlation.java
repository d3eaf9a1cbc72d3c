package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.query.Exprs;
import java.util.ArrayList;
import java.util.List;

/** A subquery's references to the query around it. Each becomes an argument of the subquery. */
public final class Correlation {
    private final Scope enclosing;
    private final List<Expr> arguments = new ArrayList<>();

    public Correlation(Scope enclosing) {
        this.enclosing = enclosing;
    }

    public Scope enclosing() {
        return enclosing;
    }

    /** In terms of the enclosing query. */
    public List<Expr> arguments() {
        return arguments;
    }

    public Expr capture(Expr outer) {
        return SubqueryState.reference(Exprs.placeOf(outer, arguments), outer.type());
    }
}
