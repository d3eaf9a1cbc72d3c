package dev.holdfast.exec.command;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.Cursor;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.WriteContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;

/**
 * An INSERT, UPDATE, DELETE or MERGE in WITH. As a plan it gives the rows that it returned when
 * {@link WithChanges} ran it.
 */
public final class ChangeInWith implements Plan {
    private record Returned(List<Batch> batches) {}

    private final String name;
    private final Command change;

    public ChangeInWith(String name, Command change) {
        this.name = name;
        this.change = change;
    }

    public String name() {
        return name;
    }

    public Command change() {
        return change;
    }

    public List<String> columns() {
        Returning returning = change.returning();
        return returning == null ? List.of() : returning.names();
    }

    public void requireReturning() {
        if (change.returning() == null) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "WITH query \"" + name + "\" does not have a RETURNING clause");
        }
    }

    @Override
    public List<SqlType> types() {
        Returning returning = change.returning();
        return returning == null ? List.of() : returning.values().stream().map(Expr::type).toList();
    }

    @Override
    public double estimate(QueryContext context) {
        return Math.max(1, returned(context).stream().mapToDouble(Batch::size).sum());
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        String quoted = Names.quote(name);
        return explainer
                .node("Rows Returned by " + quoted, List.of())
                .withColumns(
                        columns().stream()
                                .map(column -> quoted + "." + Names.quote(column))
                                .toList());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        Iterator<Batch> batches = returned(context).iterator();
        return () -> batches.hasNext() ? batches.next() : null;
    }

    void run(WriteContext context) {
        // The cursor stays open, since it would close the whole statement's context. Its batches
        // are
        // copies that last as long as that context.
        Cursor rows = change.run(context).rows();
        context.tables().conflicts().requireFresh();
        if (rows != null) {
            for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
                returned(context).add(batch);
            }
        }
    }

    private List<Batch> returned(QueryContext context) {
        return context.subqueries()
                .once(this, Returned.class, statement -> new Returned(new ArrayList<>()))
                .batches;
    }
}
