package dev.holdfast.catalog.expr;

import dev.holdfast.core.type.SqlType;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A bound, immutable expression. */
public sealed interface Expr {

    default SqlType type() {
        return SqlType.BOOLEAN;
    }

    default List<Expr> children() {
        return List.of();
    }

    /** The same node over other children. */
    default Expr with(List<Expr> children) {
        return this;
    }

    /** Rebuilds the tree from the leaves up, passing each node through {@code rule}. */
    default Expr rewrite(UnaryOperator<Expr> rule) {
        return rule.apply(with(children().stream().map(child -> child.rewrite(rule)).toList()));
    }

    default boolean contains(Predicate<Expr> test) {
        if (test.test(this)) {
            return true;
        }
        for (Expr child : children()) {
            if (child.contains(test)) {
                return true;
            }
        }
        return false;
    }

    /** The positions of the columns that it reads. */
    default BitSet columns() {
        BitSet columns = new BitSet();
        children().forEach(child -> columns.or(child.columns()));
        return columns;
    }

    /** Whether it may give another value each time that it is evaluated. */
    default boolean isVolatile() {
        return contains(
                node ->
                        (node instanceof Call call
                                        && call.function().volatility()
                                                == SqlFunction.Volatility.VOLATILE)
                                || (node instanceof Subquery subquery
                                        && subquery.body().isVolatile()));
    }

    record Constant(SqlType type, @Nullable Object value) implements Expr {
        public static final Constant TRUE = new Constant(SqlType.BOOLEAN, true);
        public static final Constant FALSE = new Constant(SqlType.BOOLEAN, false);

        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Constant that
                    && type.equals(that.type)
                    && Objects.equals(value, that.value);
        }

        @Override
        public int hashCode() {
            return 31 * type.hashCode() + Objects.hashCode(value);
        }
    }

    /** A column of the input batch. In a table's own rules the position is the column's id. */
    record Column(int position, SqlType type) implements Expr {
        @Override
        public BitSet columns() {
            BitSet columns = new BitSet();
            columns.set(position);
            return columns;
        }

        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Column that
                    && position == that.position
                    && type.equals(that.type);
        }

        @Override
        public int hashCode() {
            return 31 * position + type.hashCode();
        }
    }

    /**
     * A value that is fixed for one run of a statement, numbered from 0. Within a subquery, its
     * arguments are numbered from -1 down.
     */
    record Parameter(int number, SqlType type) implements Expr {}

    /** A query within an expression. It is never stored, and never compiled. */
    record Subquery(Body body, List<Expr> arguments, SqlType type) implements Expr {
        /** What the executor runs. It sees the enclosing query through the arguments alone. */
        public interface Body {
            boolean isVolatile();
        }

        @Override
        public List<Expr> children() {
            return arguments;
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Subquery(body, children, type);
        }
    }

    record Call(SqlFunction function, List<Expr> arguments, SqlType type) implements Expr {
        @Override
        public List<Expr> children() {
            return arguments;
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Call(function, children, type);
        }
    }

    /** A conversion. Text that is too long is cut by an explicit one and refused by any other. */
    record Cast(Expr operand, SqlType type, boolean explicit) implements Expr {
        @Override
        public List<Expr> children() {
            return List.of(operand);
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Cast(children.get(0), type, explicit);
        }
    }

    /** Compares two values of one kind of type. */
    record Compare(Comparison operator, Expr left, Expr right) implements Expr {
        // Written out for a quick start: see docs/architecture.md.
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Compare that
                    && operator == that.operator
                    && left.equals(that.left)
                    && right.equals(that.right);
        }

        @Override
        public int hashCode() {
            return 31 * (31 * operator.hashCode() + left.hashCode()) + right.hashCode();
        }

        @Override
        public List<Expr> children() {
            return List.of(left, right);
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Compare(operator, children.get(0), children.get(1));
        }
    }

    /** Whether a value equals any of some others of its kind of type. */
    record In(Expr operand, List<Expr> options) implements Expr {
        @Override
        public List<Expr> children() {
            return Stream.concat(Stream.of(operand), options.stream()).toList();
        }

        @Override
        public Expr with(List<Expr> children) {
            return new In(children.get(0), children.subList(1, children.size()));
        }
    }

    /** AND, or else OR. Terms are evaluated in order until one decides. */
    record Logic(boolean and, List<Expr> terms) implements Expr {
        @Override
        public List<Expr> children() {
            return terms;
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Logic(and, children);
        }
    }

    record Not(Expr operand) implements Expr {
        @Override
        public List<Expr> children() {
            return List.of(operand);
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Not(children.get(0));
        }
    }

    record IsNull(Expr operand) implements Expr {
        @Override
        public List<Expr> children() {
            return List.of(operand);
        }

        @Override
        public Expr with(List<Expr> children) {
            return new IsNull(children.get(0));
        }
    }

    /** {@code parts} alternates conditions and results, and ends with the ELSE result. */
    record Case(List<Expr> parts, SqlType type) implements Expr {
        @Override
        public List<Expr> children() {
            return parts;
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Case(children, type);
        }
    }

    /** Computes some values once, for a body that may use each of them many times. */
    record Let(List<Expr> values, Expr body) implements Expr {
        /** The body with each value in its places. */
        public Expr inlined() {
            return inlined(body);
        }

        /** A part of the body, with each value in its places. */
        public Expr inlined(Expr part) {
            if (part instanceof Shared shared) {
                return values.get(shared.index);
            } else if (part instanceof Let inner) {
                return new Let(inner.values.stream().map(this::inlined).toList(), inner.body);
            }
            return part.with(part.children().stream().map(this::inlined).toList());
        }

        @Override
        public SqlType type() {
            return body.type();
        }

        @Override
        public List<Expr> children() {
            return Stream.concat(values.stream(), Stream.of(body)).toList();
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Let(children.subList(0, values.size()), children.get(values.size()));
        }
    }

    /** One of the values of the nearest {@link Let} in whose body it stands. */
    record Shared(int index, SqlType type) implements Expr {}

    record Coalesce(List<Expr> options, SqlType type) implements Expr {
        @Override
        public List<Expr> children() {
            return options;
        }

        @Override
        public Expr with(List<Expr> children) {
            return new Coalesce(children, type);
        }
    }
}
