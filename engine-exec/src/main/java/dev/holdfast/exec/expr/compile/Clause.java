package dev.holdfast.exec.expr.compile;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Comparisons joined by OR, each between a column of integers, dates or short numerics and a
 * constant or a like column. It is false only for a row in which all its columns have values.
 */
record Clause(List<Test> tests) {
    /**
     * {@code column operator other}, or, without another, the constant as the column would store
     * it.
     */
    record Test(
            Expr.Column column, Comparison operator, Expr.@Nullable Column other, long constant) {
        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object object) {
            return object instanceof Test that
                    && operator == that.operator
                    && constant == that.constant
                    && column.equals(that.column)
                    && Objects.equals(other, that.other);
        }

        @Override
        public int hashCode() {
            return Objects.hash(column, operator, other, constant);
        }
    }

    /** Longer lists are better served by a kernel. */
    private static final int MAX_TESTS = 16;

    private static final Set<TypeKind> TIMES =
            Set.of(TypeKind.DATE, TypeKind.TIME, TypeKind.TIMESTAMP, TypeKind.TIMESTAMPTZ);

    /** The clause that says the same as a condition, or null if there is none. */
    static @Nullable Clause of(Expr condition) {
        List<Test> tests = new ArrayList<>();
        return collect(condition, tests) && tests.size() <= MAX_TESTS
                ? new Clause(List.copyOf(tests))
                : null;
    }

    List<Expr.Column> columns() {
        return tests.stream()
                .flatMap(
                        test ->
                                test.other == null
                                        ? Stream.of(test.column)
                                        : Stream.of(test.column, test.other))
                .distinct()
                .toList();
    }

    private static boolean collect(Expr condition, List<Test> tests) {
        if (condition instanceof Expr.Logic logic) {
            return !logic.and() && logic.terms().stream().allMatch(term -> collect(term, tests));
        }
        if (condition instanceof Expr.In in) {
            return in.options().stream()
                    .allMatch(option -> collect(in.operand(), Comparison.EQUAL, option, tests));
        }
        return condition instanceof Expr.Compare compare
                && compare.operator() != Comparison.DISTINCT
                && (collect(compare.left(), compare.operator(), compare.right(), tests)
                        || collect(
                                compare.right(),
                                compare.operator().mirrored(),
                                compare.left(),
                                tests));
    }

    private static boolean collect(Expr left, Comparison operator, Expr right, List<Test> tests) {
        if (!(left instanceof Expr.Column column) || !isPlainInteger(column.type())) {
            return false;
        }
        if (right instanceof Expr.Column other) {
            return column.type().sharesEncodingWith(other.type())
                    && tests.add(new Test(column, operator, other, 0));
        }
        return right instanceof Expr.Constant constant
                && stored(constant, column.type()) instanceof Number value
                && tests.add(new Test(column, operator, null, value.longValue()));
    }

    private static boolean isPlainInteger(SqlType type) {
        return type.layout().isInteger() && (type.kind().isNumber() || TIMES.contains(type.kind()));
    }

    /** Null if it cannot be stored exactly. */
    private static @Nullable Object stored(Expr.Constant constant, SqlType type) {
        if (constant.value() instanceof BigDecimal number) {
            BigDecimal units = number.movePointRight(type.scale());
            return units.scale() <= 0
                            && units.precision() - units.scale() <= SqlType.SCALED_LONG_DIGITS
                    ? units
                    : null;
        }
        return NumericNaN.is(constant.value()) ? (Object) NumericNaN.UNITS : constant.value();
    }

    // Written out for a quick start: see docs/architecture.md.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Clause that && tests.equals(that.tests);
    }

    @Override
    public int hashCode() {
        return tests.hashCode();
    }
}
