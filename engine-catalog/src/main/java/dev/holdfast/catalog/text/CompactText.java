package dev.holdfast.catalog.text;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the constructs that use an operand more than once in the syntax that names it once:
 * BETWEEN, a CASE with a subject, the comparisons of rows and OVERLAPS. Spelling their operands out
 * at each use would double the text with each level of nesting.
 */
record CompactText(Expr.Let let, Function<Expr, String> writer) {
    /**
     * Null if the operands may be spelled out, as PostgreSQL does, since they share nothing
     * themselves.
     */
    static @Nullable String of(Expr.Let let, Function<Expr, String> writer) {
        return let.values().stream().anyMatch(value -> value.contains(Expr.Let.class::isInstance))
                ? new CompactText(let, writer).construct(let.body())
                : null;
    }

    private @Nullable String construct(Expr body) {
        List<Expr> parts = body.children();
        if (body instanceof Expr.Call) {
            return period(parts.get(0), parts.get(1))
                    + " OVERLAPS "
                    + period(parts.get(2), parts.get(3));
        } else if (body instanceof Expr.Case) {
            return isComparison(parts.get(0), Comparison.EQUAL) ? choice(parts) : rowOrder(parts);
        } else if (!(body instanceof Expr.Logic logic)) {
            return null;
        } else if (logic.and()) {
            // The terms before the last of a row's IN only narrow the search.
            return isComparison(parts.get(0), Comparison.GREATER_OR_EQUAL)
                    ? between(body, "")
                    : construct(parts.get(parts.size() - 1));
        }
        Expr first = parts.get(0);
        return isComparison(first.children().get(0), Comparison.EQUAL)
                ? rowIn(parts)
                : between(first, "SYMMETRIC ");
    }

    private String between(Expr range, String word) {
        List<Expr> ends = range.children();
        return side(ends.get(0), 0)
                + " BETWEEN "
                + word
                + side(ends.get(0), 1)
                + " AND "
                + side(ends.get(1), 1);
    }

    private String choice(List<Expr> parts) {
        StringBuilder text = new StringBuilder("CASE ").append(side(parts.get(0), 0));
        for (int i = 0; i + 1 < parts.size(); i += 2) {
            text.append(" WHEN ")
                    .append(side(parts.get(i), 1))
                    .append(" THEN ")
                    .append(write(parts.get(i + 1)));
        }
        return text + " ELSE " + write(parts.get(parts.size() - 1)) + " END";
    }

    /** The results of the CASE compare the fields, a pair at a time. */
    private String rowOrder(List<Expr> parts) {
        List<Expr> pairs =
                IntStream.range(0, parts.size())
                        .filter(i -> i % 2 == 1 || i == parts.size() - 1)
                        .mapToObj(parts::get)
                        .toList();
        return row(pairs, 0)
                + " "
                + ((Expr.Compare) pairs.get(0)).operator().symbol()
                + " "
                + row(pairs, 1);
    }

    private String rowIn(List<Expr> options) {
        return row(options.get(0).children(), 0)
                + options.stream()
                        .map(option -> row(option.children(), 1))
                        .collect(Collectors.joining(", ", " IN (", ")"));
    }

    /** A period that was given by its length ends at its start plus that. */
    private String period(Expr start, Expr end) {
        boolean byLength =
                uncast(end) instanceof Expr.Call sum
                        && sum.function().name().equals("+")
                        && uncast(sum.arguments().get(0)).equals(uncast(start));
        return "("
                + write(uncast(start))
                + ", "
                + (byLength ? side(uncast(end), 1) : write(end))
                + ")";
    }

    private String row(List<Expr> pairs, int side) {
        return pairs.stream()
                .map(pair -> side(pair, side))
                .collect(Collectors.joining(", ", "ROW(", ")"));
    }

    /** An operand without the conversion that this one use needed. */
    private String side(Expr operation, int side) {
        return write(uncast(operation.children().get(side)));
    }

    private String write(Expr part) {
        return writer.apply(let.inlined(part));
    }

    private static Expr uncast(Expr expr) {
        return expr instanceof Expr.Cast cast && !cast.explicit() ? cast.operand() : expr;
    }

    private static boolean isComparison(Expr expr, Comparison operator) {
        return expr instanceof Expr.Compare compare && compare.operator() == operator;
    }
}
