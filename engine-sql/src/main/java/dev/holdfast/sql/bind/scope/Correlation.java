package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.query.Exprs;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A subquery's references to the query around it. Each becomes an argument of the subquery. */
public final class Correlation {
    private final Scope enclosing;
    private final List<Expr> arguments = new ArrayList<>();

    /**
     * That of the enclosing query, if it is a subquery too. Set when the binding enters this one.
     */
    @Nullable Correlation parent;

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

    /** Passes a value from a subquery some levels up, through each of those between. */
    Expr captureFrom(@Nullable Correlation level, Expr value) {
        return capture(
                parent == level ? value : Objects.requireNonNull(parent).captureFrom(level, value));
    }
}
