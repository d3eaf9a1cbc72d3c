package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Applies operators to bound operands. */
record Operators(Coercions coercions, Overloads overloads) {
    private static final int REPEATABLE_NODES = 6;
    private static final int MAX_ROW_BETWEEN_NODES = 10_000;

    Expr apply(String symbol, List<Expr> operands) {
        Comparison comparison = Comparison.ofSymbol(symbol);
        if (comparison != null) {
            return compare(comparison, operands.get(0), operands.get(1));
        }
        List<TypeKind> kinds = operands.stream().map(operand -> operand.type().kind()).toList();
        if (kinds.size() == 2 && kinds.get(0) == TypeKind.CITEXT && symbol.matches("!?~~?")) {
            return overloads.call(symbol + "*", operands);
        }
        if (symbol.equals("||")
                && kinds.contains(TypeKind.BIT)
                && kinds.contains(TypeKind.UNKNOWN)) {
            return overloads.call(symbol, convert(operands, SqlType.of(TypeKind.VARBIT)));
        }
        if (symbol.equals("||") && joinsAsText(kinds)) {
            return overloads.call(symbol, convert(operands, SqlType.TEXT));
        }
        if (symbol.equals("+")
                && kinds.size() == 1
                && (kinds.get(0).isNumber() || kinds.get(0) == TypeKind.INTERVAL)) {
            return operands.get(0);
        }
        // PostgreSQL has such an operator for each pair of number types; converting to one type is
        // the same.
        if (kinds.size() == 2
                && kinds.get(0).isNumber()
                && kinds.get(1).isNumber()
                && "+-*/%&|#".contains(symbol)) {
            return overloads.call(
                    symbol,
                    convert(
                            operands,
                            comparedAs(symbol, operands.get(0).type(), operands.get(1).type())));
        }
        return overloads.call(symbol, operands);
    }

    Expr compare(Comparison comparison, Expr left, Expr right) {
        SqlType type =
                comparedAs(
                        comparison == Comparison.DISTINCT ? "=" : comparison.symbol(),
                        left.type(),
                        right.type());
        return new Expr.Compare(
                comparison, coercions.toKind(left, type), coercions.toKind(right, type));
    }

    Expr in(Expr operand, List<Expr> options) {
        SqlType type = operand.type();
        for (Expr option : options) {
            type = Coercions.isUnknown(option) ? type : comparedAs("=", type, option.type());
        }
        SqlType common = comparedAs("=", type, type);
        return new Expr.In(coercions.toKind(operand, common), convert(options, common));
    }

    /**
     * A row among rows. If {@code prefilter}, each field is first looked for among its own options,
     * which an index or a set can answer, and which never changes the result.
     */
    Expr rowIn(List<Expr> fields, List<List<Expr>> rows, boolean prefilter) {
        Expr any =
                new Expr.Logic(
                        false,
                        rows.stream()
                                .map(row -> compareRows(Comparison.EQUAL, fields, row))
                                .toList());
        List<Expr> terms = new ArrayList<>();
        for (int i = 0; prefilter && i < fields.size(); i++) {
            int place = i;
            List<Expr> options = rows.stream().map(row -> row.get(place)).toList();
            SqlType type = fields.get(i).type();
            if (fields.get(i) instanceof Expr.Column
                    && options.stream().allMatch(option -> isLookupKey(option, type))) {
                terms.add(in(fields.get(i), options));
            }
        }
        terms.add(any);
        return terms.size() == 1 ? any : new Expr.Logic(true, List.copyOf(terms));
    }

    /**
     * Whether a value is fixed for the statement, and compares with a column in the column's own
     * type.
     */
    private static boolean isLookupKey(Expr value, SqlType column) {
        SqlType compared = Coercions.comparedAs(column, value.type());
        return (value instanceof Expr.Constant || value instanceof Expr.Parameter)
                && (Coercions.isUnknown(value)
                        || Objects.equals(compared, Coercions.comparedAs(column, column)));
    }

    /** {@code left symbol ANY (array)}, or ALL. */
    Expr quantified(String symbol, boolean all, Expr left, Expr array) {
        if (array.type().kind().isVector()) {
            return quantified(symbol, all, left, Vectors.asArray(array));
        }
        if (symbol.startsWith("!~")) {
            return new Expr.Not(quantified(symbol.substring(1), !all, left, array));
        }
        if (!array.type().isArray() && !Coercions.isUnknown(array)) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "op ANY/ALL (array) requires array on right side");
        }
        boolean ignoresCase = left.type().kind() == TypeKind.CITEXT && symbol.matches("~~?");
        String name = symbol + (ignoresCase ? "*" : "") + (all ? " ALL" : " ANY");
        if (overloads.named(name).isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(name + " is not supported");
        }
        if (Comparison.ofSymbol(symbol) == null) {
            return overloads.call(name, List.of(left, array));
        }
        SqlType type =
                comparedAs(
                        symbol,
                        left.type(),
                        Coercions.isUnknown(array) ? SqlType.UNKNOWN : array.type().element());
        Expr typed = coercions.toKind(array, SqlType.arrayOf(type));
        List<Expr> options = symbol.equals(all ? "<>" : "=") ? spelledOut(typed) : List.of();
        if (options.isEmpty()) {
            return overloads.call(name, List.of(coercions.toKind(left, type), typed));
        }
        Expr in = new Expr.In(coercions.toKind(left, type), options);
        return all ? new Expr.Not(in) : in;
    }

    /** CASE. {@code parts} alternates tests and results, and ends with the ELSE result. */
    Expr choice(List<Expr> parts, UnaryOperator<Expr> toCondition) {
        IntPredicate isResult = index -> index % 2 == 1 || index == parts.size() - 1;
        List<Expr> written =
                IntStream.range(0, parts.size()).filter(isResult).mapToObj(parts::get).toList();
        List<Expr> results = coercions.unify(written, "CASE");
        List<Expr> typed = new ArrayList<>();
        for (int i = 0; i < parts.size(); i++) {
            typed.add(isResult.test(i) ? results.get(i / 2) : toCondition.apply(parts.get(i)));
        }
        return new Expr.Case(List.copyOf(typed), results.get(0).type().unbounded());
    }

    /** The operands are a value and the two ends. */
    Expr between(List<Expr> operands, boolean symmetric) {
        if (symmetric) {
            return sharing(
                    operands,
                    shared ->
                            new Expr.Logic(
                                    false,
                                    List.of(
                                            within(shared.get(0), shared.get(1), shared.get(2)),
                                            within(shared.get(0), shared.get(2), shared.get(1)))));
        }
        return sharing(
                operands.subList(0, 1),
                shared -> within(shared.get(0), operands.get(1), operands.get(2)));
    }

    /**
     * As {@link #between}, for rows that are written out. As in PostgreSQL, their fields are
     * evaluated for each comparison.
     */
    Expr rowsBetween(List<List<Expr>> rows, boolean symmetric) {
        List<Expr> choices = new ArrayList<>();
        for (int low = 1; low <= (symmetric ? 2 : 1); low++) {
            choices.add(
                    new Expr.Logic(
                            true,
                            List.of(
                                    compareRows(
                                            Comparison.GREATER_OR_EQUAL,
                                            rows.get(0),
                                            rows.get(low)),
                                    compareRows(
                                            Comparison.LESS_OR_EQUAL,
                                            rows.get(0),
                                            rows.get(3 - low)))));
        }
        Expr test = symmetric ? new Expr.Logic(false, List.copyOf(choices)) : choices.get(0);
        // Nested uses would otherwise double the work at each level.
        int[] nodes = {0};
        if (test.contains(node -> ++nodes[0] > MAX_ROW_BETWEEN_NODES)) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error("BETWEEN on rows is too complex");
        }
        return test;
    }

    /** Compares two rows field by field. */
    Expr compareRows(Comparison comparison, List<Expr> left, List<Expr> right) {
        if (left.size() != right.size()) {
            throw SqlState.SYNTAX_ERROR.error("unequal number of entries in row expressions");
        }
        int size = left.size();
        if (comparison.holds(-1) == comparison.holds(1)) {
            return new Expr.Logic(
                    comparison == Comparison.EQUAL,
                    IntStream.range(0, size)
                            .mapToObj(i -> compare(comparison, left.get(i), right.get(i)))
                            .toList());
        }
        return sharing(
                Stream.concat(left.stream(), right.stream()).toList(),
                shared -> {
                    // The first pair that is not equal decides, and gives NULL if it holds one.
                    List<Expr> parts = new ArrayList<>();
                    for (int i = 0; i < size; i++) {
                        Expr first = shared.get(i);
                        Expr second = shared.get(size + i);
                        if (i < size - 1) {
                            Expr equal = compare(Comparison.EQUAL, first, second);
                            parts.add(compare(Comparison.DISTINCT, equal, Expr.Constant.TRUE));
                        }
                        parts.add(compare(comparison, first, second));
                    }
                    return size == 1
                            ? parts.get(0)
                            : new Expr.Case(List.copyOf(parts), SqlType.BOOLEAN);
                });
    }

    /** The operands are the start and the end, or the length, of each of two periods. */
    Expr overlaps(List<Expr> operands) {
        return sharing(
                operands,
                shared -> {
                    List<Expr> ends = new ArrayList<>(shared);
                    for (int i = 1; i < ends.size(); i += 2) {
                        if (ends.get(i).type().kind() == TypeKind.INTERVAL) {
                            ends.set(i, apply("+", shared.subList(i - 1, i + 1)));
                        }
                    }
                    return overloads.call("overlaps", ends);
                });
    }

    /**
     * Builds an expression that uses some values more than once. Those that cost little to repeat
     * are passed as they are, so that a planner still sees them. {@code body} must not pass the
     * others on to another use of this method.
     */
    static Expr sharing(List<Expr> values, Function<List<Expr>, Expr> body) {
        List<Expr> computed = new ArrayList<>();
        List<Expr> references = new ArrayList<>();
        for (Expr value : values) {
            if (isCheapToRepeat(value)) {
                references.add(value);
            } else {
                references.add(new Expr.Shared(computed.size(), value.type()));
                computed.add(value);
            }
        }
        Expr result = body.apply(references);
        return computed.isEmpty() ? result : new Expr.Let(List.copyOf(computed), result);
    }

    private static boolean isCheapToRepeat(Expr value) {
        int[] nodes = {0};
        return !value.contains(
                        node -> ++nodes[0] > REPEATABLE_NODES || node instanceof Expr.Subquery)
                && !value.isVolatile();
    }

    private Expr within(Expr value, Expr low, Expr high) {
        return new Expr.Logic(
                true,
                List.of(
                        compare(Comparison.GREATER_OR_EQUAL, value, low),
                        compare(Comparison.LESS_OR_EQUAL, value, high)));
    }

    /** The elements of an array that is a literal or a constructor, and none for any other. */
    private List<Expr> spelledOut(Expr array) {
        SqlType element = array.type().element();
        if (array instanceof Expr.Constant constant && constant.value() instanceof List<?> values) {
            return values.stream().<Expr>map(value -> new Expr.Constant(element, value)).toList();
        }
        if (array instanceof Expr.Cast cast
                && cast.operand().type().isArray()
                && element.equals(element.unbounded())) {
            return convert(spelledOut(cast.operand()), element);
        }
        return array instanceof Expr.Call call
                        && call.function().name().equals(ArrayBinder.CONSTRUCTOR)
                ? call.arguments()
                : List.of();
    }

    private List<Expr> convert(List<Expr> operands, SqlType type) {
        return operands.stream().map(operand -> coercions.toKind(operand, type)).toList();
    }

    private static boolean joinsAsText(List<TypeKind> kinds) {
        if (kinds.contains(TypeKind.ARRAY) || kinds.contains(TypeKind.BYTEA)) {
            return false;
        }
        return kinds.stream().anyMatch(TypeKind::isText)
                || kinds.contains(TypeKind.CITEXT)
                || (kinds.contains(TypeKind.UNKNOWN)
                        && kinds.stream()
                                .noneMatch(
                                        kind ->
                                                kind == TypeKind.JSONB
                                                        || kind == TypeKind.TSVECTOR
                                                        || kind.isBits()));
    }

    private static SqlType comparedAs(String symbol, SqlType left, SqlType right) {
        SqlType type = Coercions.comparedAs(left, right);
        if (type == null) {
            throw Overloads.missing(symbol, List.of(left.unbounded(), right.unbounded()));
        }
        return type;
    }
}
