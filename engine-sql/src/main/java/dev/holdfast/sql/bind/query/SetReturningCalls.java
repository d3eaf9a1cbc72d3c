package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.FunctionRows;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.join.LateralJoin;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The set-returning calls of a select list, which run for each row after any grouping. */
final class SetReturningCalls {
    /** The columns that stand for the calls while the list is bound. */
    private final List<Expr> placeholders;

    private final List<Generator> functions = new ArrayList<>();
    private final List<Expr> arguments = new ArrayList<>();

    /** {@code below} restates an expression over the rows that are expanded. */
    private final UnaryOperator<Expr> below;

    SetReturningCalls(Map<Generator, Expr> calls, UnaryOperator<Expr> below) {
        this.placeholders = List.copyOf(calls.values());
        this.below = below;
        for (Generator function : calls.keySet()) {
            functions.add(
                    function.with(
                            function.arguments().stream()
                                    .map(argument -> Exprs.moveInside(argument, 0, 0, arguments))
                                    .toList()));
        }
        arguments.replaceAll(below);
    }

    /**
     * Restates an expression over expanded rows, in which the calls' values start at {@code width}.
     */
    Expr restate(Expr value, int width) {
        return restate(value, placeholders, width, below);
    }

    /**
     * Puts columns from {@code width} on for the placeholders, and leaves all other parts to {@code
     * below}.
     */
    static Expr restate(Expr value, List<Expr> placeholders, int width, UnaryOperator<Expr> below) {
        if (placeholders.contains(value)) {
            return new Expr.Column(width + placeholders.indexOf(value), value.type());
        }
        return value.contains(placeholders::contains)
                ? value.with(
                        value.children().stream()
                                .map(child -> restate(child, placeholders, width, below))
                                .toList())
                : below.apply(value);
    }

    Plan over(Plan rows) {
        if (functions.isEmpty()) {
            return rows;
        }
        FunctionRows values = new FunctionRows(functions);
        return new LateralJoin(
                rows,
                values,
                arguments,
                rows.types().size(),
                Stream.concat(rows.types().stream(), values.types().stream()).toList(),
                false);
    }
}
