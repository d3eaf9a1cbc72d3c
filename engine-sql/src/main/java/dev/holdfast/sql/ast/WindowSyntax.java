package dev.holdfast.sql.ast;

import dev.holdfast.catalog.expr.Framing;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A window as written after OVER or in the WINDOW clause.
 *
 * @param base the named window that it extends, and from which it takes PARTITION BY
 * @param bare whether it is only that name, without parentheses
 */
public record WindowSyntax(
        @Nullable String base,
        boolean bare,
        List<Syntax> partitionBy,
        List<QuerySyntax.Order> order,
        @Nullable FrameClause frame) {
    /** One entry of the WINDOW clause. */
    public record Named(String name, WindowSyntax window) {}

    /** An offset is there just if its bound is PRECEDING or FOLLOWING. */
    public record FrameClause(
            Framing.Unit unit,
            Framing.Bound start,
            @Nullable Syntax startOffset,
            Framing.Bound end,
            @Nullable Syntax endOffset,
            Framing.Exclusion exclusion) {}
}
