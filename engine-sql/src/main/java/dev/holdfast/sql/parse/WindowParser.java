package dev.holdfast.sql.parse;

import dev.holdfast.catalog.expr.Framing;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.WindowSyntax;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Parses OVER and the WINDOW clause. */
final class WindowParser {
    private record Edge(Framing.Bound bound, @Nullable Syntax offset) {}

    private WindowParser() {}

    static Syntax over(Tokens tokens, Syntax.Call call) {
        Boolean ignoreNulls =
                tokens.at("over") ? null : Boolean.valueOf(tokens.next().is("ignore"));
        if (ignoreNulls != null) {
            tokens.expect("nulls");
        }
        if (!tokens.accept("over")) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "RESPECT/IGNORE NULLS specified, but "
                            + call.name()
                            + " is not called as a window function");
        }
        return new Syntax.Over(
                call,
                ignoreNulls,
                tokens.at("(")
                        ? window(tokens)
                        : new WindowSyntax(tokens.name(), true, List.of(), List.of(), null));
    }

    static List<WindowSyntax.Named> definitions(Tokens tokens) {
        return tokens.list(
                () -> {
                    String name = tokens.name();
                    tokens.expect("as");
                    return new WindowSyntax.Named(name, window(tokens));
                });
    }

    private static WindowSyntax window(Tokens tokens) {
        tokens.expect("(");
        String base =
                tokens.atName() && !tokens.atAny("partition", "rows", "range", "groups")
                        ? tokens.name()
                        : null;
        List<Syntax> partitionBy =
                tokens.accept("partition", "by") ? ExpressionParser.list(tokens) : List.of();
        List<QuerySyntax.Order> order = QueryParser.orderBy(tokens);
        WindowSyntax.FrameClause frame =
                tokens.atAny("rows", "range", "groups") ? frame(tokens) : null;
        tokens.expect(")");
        return new WindowSyntax(base, false, partitionBy, order, frame);
    }

    private static WindowSyntax.FrameClause frame(Tokens tokens) {
        Framing.Unit unit = Framing.Unit.valueOf(tokens.next().text().toUpperCase(Locale.ROOT));
        boolean between = tokens.accept("between");
        Edge start = edge(tokens);
        if (between) {
            tokens.expect("and");
        }
        Edge end = between ? edge(tokens) : new Edge(Framing.Bound.CURRENT_ROW, null);
        String fault = fault(start.bound, end.bound, between);
        if (fault != null) {
            throw SqlState.WINDOWING_ERROR.error(fault);
        }
        return new WindowSyntax.FrameClause(
                unit, start.bound, start.offset, end.bound, end.offset, exclusion(tokens));
    }

    private static @Nullable String fault(Framing.Bound start, Framing.Bound end, boolean between) {
        if (start == Framing.Bound.UNBOUNDED_FOLLOWING) {
            return "frame start cannot be UNBOUNDED FOLLOWING";
        } else if (end == Framing.Bound.UNBOUNDED_PRECEDING) {
            return "frame end cannot be UNBOUNDED PRECEDING";
        } else if (start.compareTo(end) <= 0) {
            return null;
        }
        return start == Framing.Bound.CURRENT_ROW
                ? "frame starting from current row cannot have preceding rows"
                : "frame starting from following row cannot "
                        + (between ? "have preceding rows" : "end with current row");
    }

    private static Edge edge(Tokens tokens) {
        if (tokens.accept("unbounded", "preceding")) {
            return new Edge(Framing.Bound.UNBOUNDED_PRECEDING, null);
        } else if (tokens.accept("unbounded", "following")) {
            return new Edge(Framing.Bound.UNBOUNDED_FOLLOWING, null);
        } else if (tokens.accept("current", "row")) {
            return new Edge(Framing.Bound.CURRENT_ROW, null);
        }
        Syntax offset = ExpressionParser.expression(tokens);
        if (tokens.accept("preceding")) {
            return new Edge(Framing.Bound.PRECEDING, offset);
        }
        tokens.expect("following");
        return new Edge(Framing.Bound.FOLLOWING, offset);
    }

    private static Framing.Exclusion exclusion(Tokens tokens) {
        if (!tokens.accept("exclude") || tokens.accept("no", "others")) {
            return Framing.Exclusion.NO_OTHERS;
        } else if (tokens.accept("current", "row")) {
            return Framing.Exclusion.CURRENT_ROW;
        } else if (tokens.accept("group")) {
            return Framing.Exclusion.GROUP;
        }
        tokens.expect("ties");
        return Framing.Exclusion.TIES;
    }
}
