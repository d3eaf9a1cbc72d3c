package dev.holdfast.exec.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Layout;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.core.vector.Vector;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.context.SubqueryState;
import dev.holdfast.exec.expr.eval.Interpreter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The body of a subquery. One that is not correlated is computed once for the statement. */
public final class Subplan implements SubqueryState.Evaluable {
    /** What is made of the rows. */
    public enum Kind {
        /** The only value of the only row. */
        SCALAR,
        EXISTS,
        ARRAY,
        /** The OR of the test over all rows. */
        ANY
    }

    private record Value(@Nullable Object value) {}

    /** What a statement keeps in order to answer IN from a hash table. */
    private final class Lookup {
        final HashedRows rows;
        final Vector[] key = new Vector[keys.left().size()];

        Lookup(QueryContext statement) {
            this.rows = new HashedRows(testResults.input(), keys.right(), new BitSet(), statement);
            Arrays.setAll(key, i -> statement.arena().vector(keys.left().get(i).type()));
        }
    }

    private final Kind kind;
    private final Plan plan;
    private final Expr test;
    private final boolean isVolatile;
    private final boolean correlated;

    /** The value of the test for each row. */
    private final Project testResults;

    private final EqualKeys keys;

    /**
     * The test reads the plan's columns and the subquery's arguments. It is TRUE unless the kind is
     * ANY.
     */
    public Subplan(Kind kind, Plan plan, Expr test) {
        this.kind = kind;
        this.isVolatile = plan.isVolatile();
        this.correlated = plan.isCorrelated();
        this.plan = plan;
        this.test = test;
        this.testResults =
                new Project(
                        correlated || kind != Kind.ANY ? plan : new Materialized(plan, false),
                        List.of(test));
        this.keys =
                EqualKeys.of(
                        Exprs.conjuncts(test),
                        side -> side.columns().isEmpty(),
                        side -> !Exprs.isCorrelated(side));
    }

    public Kind kind() {
        return kind;
    }

    public Plan plan() {
        return plan;
    }

    public Expr test() {
        return test;
    }

    public boolean isCorrelated() {
        return correlated;
    }

    @Override
    public boolean isVolatile() {
        return isVolatile;
    }

    @Override
    public @Nullable Object evaluate(QueryContext outer, List<@Nullable Object> arguments) {
        if (!correlated && kind != Kind.ANY) {
            return outer.subqueries()
                    .once(this, Value.class, statement -> new Value(run(statement, arguments)))
                    .value;
        }
        return run(outer, arguments);
    }

    ExplainNode explain(Explainer inner, String name) {
        String runs = correlated ? "for each row" : "once";
        String title = name + " (" + kind.name().toLowerCase(Locale.ROOT) + ", " + runs + ")";
        return inner.node(title, List.of(plan)).condition("Any", List.of(test));
    }

    private @Nullable Object run(QueryContext outer, List<@Nullable Object> arguments) {
        try (QueryContext inner = outer.forSubquery(arguments)) {
            return switch (kind) {
                case ARRAY -> allValues(inner);
                case SCALAR -> onlyValue(inner);
                case EXISTS -> plan.openFirst(inner, new BitSet(), 1).next() != null;
                case ANY -> (correlated || !keys.rest().isEmpty()) ? any(inner) : lookUp(inner);
            };
        }
    }

    private @Nullable Object onlyValue(QueryContext inner) {
        Operator rows = plan.openAll(inner);
        Batch first = rows.next();
        Object value = first == null ? null : first.column(0).get(0);
        if (first != null && (first.size() > 1 || rows.next() != null)) {
            throw SqlState.CARDINALITY_VIOLATION.error(
                    "more than one row returned by a subquery used as an expression");
        }
        return value;
    }

    private List<@Nullable Object> allValues(QueryContext inner) {
        Batch all = new Batch(1);
        Operator rows = plan.openAll(inner);
        for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
            all.append(batch, 0, batch.size(), inner.arena());
            Vector values = all.column(0);
            ArrayValues.requireRoom(
                    all.size(), values.layout() == Layout.VARIABLE ? values.offset(all.size()) : 0);
        }
        return IntStream.range(0, all.size())
                .<@Nullable Object>mapToObj(row -> all.column(0).get(row))
                .toList();
    }

    private @Nullable Boolean lookUp(QueryContext inner) {
        Lookup lookup = inner.subqueries().once(this, Lookup.class, Lookup::new);
        for (int i = 0; i < lookup.key.length; i++) {
            lookup.key[i].set(0, Interpreter.valueOf(keys.left().get(i), inner));
        }
        if (lookup.rows.first(lookup.key, 1)[0] != HashedRows.END) {
            return true;
        }
        if (lookup.rows.rows().size() == 0
                || !(lookup.rows.hasNullKey() || GroupTable.hasNull(lookup.key, 0))) {
            return false;
        }
        // Beside a NULL, the other fields of a row can still tell two rows apart.
        return lookup.key.length == 1 ? null : any(inner);
    }

    private @Nullable Boolean any(QueryContext inner) {
        boolean unknown = false;
        Operator rows = testResults.openAll(inner);
        for (Batch batch = rows.next(); batch != null; batch = rows.next()) {
            Vector truth = batch.column(0);
            for (int row = 0; row < batch.size(); row++) {
                if (truth.isNull(row)) {
                    unknown = true;
                } else if (truth.getBoolean(row)) {
                    return true;
                }
            }
        }
        return unknown ? null : Boolean.FALSE;
    }
}
