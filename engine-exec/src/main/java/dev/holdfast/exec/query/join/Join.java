package dev.holdfast.exec.query.join;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.table.Index;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import dev.holdfast.exec.query.EqualKeys;
import dev.holdfast.exec.query.ExplainNode;
import dev.holdfast.exec.query.Explainer;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.HashedRows;
import dev.holdfast.exec.query.Operator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Scan;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Streams the left side past the right. With an {@code index} the right side is a table in which
 * each left key is looked up; otherwise it is hashed. Without keys, every row is a candidate for
 * every other.
 */
public record Join(
        JoinKind kind, JoinInput left, JoinInput right, EqualKeys keys, @Nullable Index index)
        implements Plan {
    @Override
    public List<SqlType> types() {
        return left.plan().types();
    }

    @Override
    public List<Plan> inputs() {
        return List.of(left.plan(), right.plan());
    }

    @Override
    public ExplainNode explain(Explainer explainer) {
        String method = index != null ? "Index " : keys.left().isEmpty() ? "Nested Loop " : "Hash ";
        ExplainNode node = explainer.node(method + kind.title(), List.of(left.plan()));
        if (index != null
                && right.plan() instanceof ShiftColumns shifted
                && shifted.input() instanceof Scan scan) {
            ExplainNode lookUp =
                    scan.explainAccess(explainer, "Index Lookup", shifted.alias(), List.of(index));
            node.input(lookUp.shifted(shifted.offset()));
        } else {
            node.input(explainer.explain(right.plan()));
        }
        List<Expr> equal = IntStream.range(0, keys.left().size()).mapToObj(keys::equality).toList();
        return node.condition("Key", equal).condition("Filter", keys.rest());
    }

    @Override
    public Operator open(QueryContext context, BitSet needed) {
        Expr residual = Exprs.and(keys.rest());
        BitSet read = Exprs.union(needed, residual.columns());
        Matches matches =
                index != null
                        ? new IndexMatches(
                                (ShiftColumns) right.plan(), index, !kind.givesPairs(), context)
                        : new HashMatches(
                                new HashedRows(
                                        right.plan(),
                                        keys.right(),
                                        Exprs.intersection(read, right.columns()),
                                        context));
        Operator source =
                left.plan()
                        .open(
                                context,
                                Exprs.intersection(
                                        Exprs.union(read, Exprs.read(keys.left())),
                                        left.columns()));
        return new JoinOperator(this, source, matches, needed, context);
    }
}
