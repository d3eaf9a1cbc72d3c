package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.FunctionRows;
import dev.holdfast.exec.query.Generator;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.join.LateralJoin;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * The set-returning calls of a select list, which run for each row: before the grouping if its keys
 * read them, and else after it.
 */
final class SetReturningCalls {
    /** Calls that run side by side. Their arguments may hold the calls of earlier levels. */
    private record Level(
            List<Generator> functions, List<Expr> arguments, List<Expr> placeholders) {}

    /** Holds the place of the row number that follows each level's values. */
    private static final Expr ORDINALITY = new Expr.Column(Integer.MAX_VALUE, SqlType.BIGINT);

    private final List<Level> levels = new ArrayList<>();

    /** The columns that stand for the calls while the list is bound, level by level. */
    private final List<Expr> placeholders;

    /** {@code below} restates an expression over the rows that are expanded. */
    private final UnaryOperator<Expr> below;

    /** A call comes after those in its arguments. */
    SetReturningCalls(Map<Generator, Expr> calls, UnaryOperator<Expr> below) {
        this.below = below;
        calls.forEach(this::add);
        this.placeholders =
                levels.stream()
                        .flatMap(
                                level ->
                                        Stream.concat(
                                                level.placeholders.stream(), Stream.of(ORDINALITY)))
                        .toList();
        // Restating tells a grouping which columns are needed, before it is planned.
        levels.forEach(level -> level.arguments.forEach(argument -> restate(argument, 0)));
    }

    private void add(Generator function, Expr placeholder) {
        int depth = levels.size();
        while (depth > 0 && !reads(function, levels.get(depth - 1))) {
            depth--;
        }
        if (depth == levels.size()) {
            levels.add(new Level(new ArrayList<>(), new ArrayList<>(), new ArrayList<>()));
        }
        Level level = levels.get(depth);
        level.placeholders.add(placeholder);
        level.functions.add(
                function.with(
                        function.arguments().stream()
                                .map(argument -> Exprs.moveInside(argument, 0, 0, level.arguments))
                                .toList()));
    }

    private static boolean reads(Generator function, Level level) {
        return function.arguments().stream()
                .anyMatch(argument -> argument.contains(level.placeholders::contains));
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

    /**
     * The rows of FROM, expanded so that each call's value is in the very column that stands for
     * it.
     */
    Plan inPlace(Plan rows) {
        int width = rows.types().size();
        List<Expr> values = new ArrayList<>(Exprs.columnsOf(rows.types()));
        for (Level level : levels) {
            for (Expr placeholder : level.placeholders) {
                int position = ((Expr.Column) placeholder).position();
                while (values.size() <= position) {
                    values.add(Expr.Constant.FALSE);
                }
                values.set(position, restate(placeholder, width));
            }
        }
        return Project.of(over(rows), values);
    }

    Plan over(Plan rows) {
        int width = rows.types().size();
        Plan plan = rows;
        for (Level level : levels) {
            FunctionRows values = new FunctionRows(level.functions);
            plan =
                    new LateralJoin(
                            plan,
                            values,
                            level.arguments.stream()
                                    .map(argument -> restate(argument, width))
                                    .toList(),
                            plan.types().size(),
                            Stream.concat(plan.types().stream(), values.types().stream()).toList(),
                            false);
        }
        return plan;
    }
}
