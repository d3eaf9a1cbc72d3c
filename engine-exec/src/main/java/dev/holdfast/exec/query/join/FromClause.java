package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.ColumnOrigin;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Materialized;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** FROM and WHERE. The joins are planned at each run, when the sizes of the tables are known. */
public record FromClause(Relation root, List<SqlType> types, Expr condition) implements Plan {
    /**
     * Spares a lone table the planner. Whether a WITH query is inlined is known only once the whole
     * statement is bound.
     */
    public static Plan of(Relation root, List<SqlType> types, Expr condition) {
        if (root instanceof Relation.Leaf leaf
                && leaf.arguments().isEmpty()
                && !Exprs.hasSubquery(condition)
                && !(leaf.plan() instanceof Materialized)) {
            return condition.equals(Expr.Constant.TRUE)
                    ? leaf.plan()
                    : leaf.plan().where(condition);
        }
        return new FromClause(root, List.copyOf(types), condition);
    }

    @Override
    public Plan where(Expr more) {
        return new FromClause(root, types, Exprs.and(List.of(condition, more)));
    }

    @Override
    public List<Plan> inputs() {
        return leaves(root).map(Relation.Leaf::plan).toList();
    }

    @Override
    public List<Expr> expressions() {
        return Stream.concat(Stream.of(condition), expressions(root)).toList();
    }

    /** A lateral leaf reads its own arguments, which are among the expressions. */
    @Override
    public boolean isCorrelated() {
        return expressions().stream().anyMatch(Exprs::isCorrelated)
                || leaves(root)
                        .anyMatch(leaf -> leaf.arguments().isEmpty() && leaf.plan().isCorrelated());
    }

    @Override
    public @Nullable ColumnOrigin origin(int position) {
        return root.origin(position, false);
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        return explainer.explain(planned(explainer.context()));
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        return planned(context).open(context, needed);
    }

    @Override
    public Operator openFirst(QueryContext context, BitSet needed, long rows) {
        return planned(context).openFirst(context, needed, rows);
    }

    /** The joins as this run of the statement would do them. */
    private Plan planned(QueryContext context) {
        return new JoinPlanner(types, context).plan(root, condition);
    }

    public static Stream<Relation.Leaf> leaves(Relation relation) {
        return relation instanceof Relation.Pair pair
                ? Stream.concat(leaves(pair.left()), leaves(pair.right()))
                : Stream.of((Relation.Leaf) relation);
    }

    private static Stream<Expr> expressions(Relation relation) {
        return relation instanceof Relation.Pair pair
                ? Stream.concat(
                        Stream.of(pair.condition()),
                        Stream.concat(expressions(pair.left()), expressions(pair.right())))
                : ((Relation.Leaf) relation).arguments().stream();
    }
}
