package dev.holdfast.exec.query.window;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.Framing;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.ExplainNode;

/**
 * The rows of its partition that a window function sees from one row. An offset is NULL where its
 * bound takes none.
 */
public record Frame(
        Framing.Unit unit,
        Framing.Bound start,
        Expr startOffset,
        Framing.Bound end,
        Expr endOffset,
        Framing.Exclusion exclusion) {
    public static final Expr NO_OFFSET = new Expr.Constant(SqlType.BIGINT, null);
    public static final Frame DEFAULT =
            new Frame(
                    Framing.Unit.RANGE,
                    Framing.Bound.UNBOUNDED_PRECEDING,
                    NO_OFFSET,
                    Framing.Bound.CURRENT_ROW,
                    NO_OFFSET,
                    Framing.Exclusion.NO_OTHERS);

    String text(ExplainNode node) {
        return unit
                + " BETWEEN "
                + text(start, startOffset, node)
                + " AND "
                + text(end, endOffset, node)
                + (exclusion == Framing.Exclusion.NO_OTHERS
                        ? ""
                        : " EXCLUDE " + exclusion.name().replace('_', ' '));
    }

    private static String text(Framing.Bound bound, Expr offset, ExplainNode node) {
        return (bound.hasOffset() ? node.text(offset) + " " : "") + bound.name().replace('_', ' ');
    }
}
