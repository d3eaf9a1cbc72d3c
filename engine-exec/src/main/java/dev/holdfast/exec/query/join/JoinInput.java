package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Plan;
import java.util.BitSet;
import java.util.List;

/** A planned input of a join: the columns that it fills, and a guess at its rows. */
public record JoinInput(Plan plan, BitSet columns, double rows) {
    /** Whether an expression reads this side, and no other. */
    boolean supplies(Expr value) {
        BitSet read = value.columns();
        return !read.isEmpty() && Exprs.covers(columns, read);
    }

    JoinInput filtered(List<Expr> terms) {
        return new JoinInput(Exprs.filtered(plan, Exprs.and(terms)), columns, rows);
    }
}
