package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The rows that the last round of a {@link RecursiveUnion} gave. Its recursive term is run as a
 * subquery whose first argument says which run of the recursion it belongs to. So whatever reads
 * these rows counts as correlated, and is never kept from one round to the next.
 */
public final class WorkTable implements Plan {
    /** The first argument of the recursive term. */
    public static final Expr RUN = SubqueryState.reference(0, SqlType.BIGINT);

    private static final double ASSUMED_ROWS = 10;

    /** The runs that a statement has open. */
    static final class Runs {
        final Map<Long, List<Batch>> rows = new HashMap<>();
        long started;
        double latestSize = ASSUMED_ROWS;
    }

    private final String name;
    private final List<String> columns;
    private final List<SqlType> types;
    private final int ownColumns;

    /** The columns after the first {@code ownColumns} are those of SEARCH and CYCLE. */
    public WorkTable(String name, List<String> columns, List<SqlType> types, int ownColumns) {
        this.name = name;
        this.columns = columns;
        this.types = types;
        this.ownColumns = ownColumns;
    }

    /** The work table that a FROM item reads, if it reads one directly. */
    public static @Nullable WorkTable of(Plan plan) {
        return (plan instanceof OuterPlan outer ? outer.input() : plan) instanceof WorkTable table
                ? table
                : null;
    }

    public int ownColumns() {
        return ownColumns;
    }

    @Override
    public List<SqlType> types() {
        return types;
    }

    @Override
    public List<Expr> expressions() {
        return List.of(RUN);
    }

    @Override
    public double estimate(QueryContext context) {
        return runs(context).latestSize;
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        return named(explainer.node("Work Table " + quotedName(), List.of()));
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        Iterator<Batch> batches =
                Objects.requireNonNull(
                                runs(context).rows.get((Long) Interpreter.valueOf(RUN, context)))
                        .iterator();
        return () -> batches.hasNext() ? batches.next() : null;
    }

    Runs runs(QueryContext context) {
        return context.subqueries().once(this, Runs.class, statement -> new Runs());
    }

    String quotedName() {
        return Names.quote(name);
    }

    ExplainNode named(ExplainNode node) {
        return node.withColumns(
                columns.stream().map(column -> quotedName() + "." + Names.quote(column)).toList());
    }
}
