package dev.holdfast.catalog.schema;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Writes partition bounds as conditions on a key. A condition is never NULL. */
record BoundConditions(List<Expr> key, FunctionRegistry functions) {
    /** {@code siblings} gives the bounds of all the parent's partitions. */
    Expr of(PartitionBound bound, Supplier<List<PartitionBound>> siblings) {
        if (bound instanceof PartitionBound.Listed list) {
            return listed(list.values());
        } else if (bound instanceof PartitionBound.Between range) {
            List<Expr> terms = new ArrayList<>();
            key.forEach(term -> terms.add(new Expr.Not(isNull(term))));
            terms.add(beyond(range.from(), 0, true));
            terms.add(beyond(range.to(), 0, false));
            return all(terms);
        } else if (bound instanceof PartitionBound.Remainder hash) {
            List<Expr> arguments = new ArrayList<>(key);
            arguments.add(0, new Expr.Constant(SqlType.INTEGER, hash.modulus()));
            return compare(
                    "=",
                    functions.call(
                            "partition_remainder(int4,any...)", arguments.toArray(Expr[]::new)),
                    new Expr.Constant(SqlType.INTEGER, hash.remainder()));
        }
        return all(
                siblings.get().stream()
                        .filter(other -> !(other instanceof PartitionBound.Default))
                        .<Expr>map(other -> new Expr.Not(of(other, siblings)))
                        .toList());
    }

    /** A flat AND, so that a scan finds each comparison. */
    static Expr all(List<Expr> terms) {
        List<Expr> flat =
                terms.stream()
                        .flatMap(
                                term ->
                                        term instanceof Expr.Logic logic && logic.and()
                                                ? logic.terms().stream()
                                                : Stream.of(term))
                        .filter(term -> !term.equals(Expr.Constant.TRUE))
                        .toList();
        return flat.isEmpty()
                ? Expr.Constant.TRUE
                : flat.size() == 1 ? flat.get(0) : new Expr.Logic(true, flat);
    }

    private Expr listed(List<Expr.Constant> values) {
        Expr term = key.get(0);
        List<Expr> present =
                values.stream()
                        .filter(value -> value.value() != null)
                        .map(Expr.class::cast)
                        .toList();
        if (present.isEmpty()) {
            return isNull(term);
        }
        Expr among =
                present.size() == 1
                        ? compare("=", term, present.get(0))
                        : new Expr.In(term, present);
        return present.size() < values.size()
                ? new Expr.Logic(false, List.of(isNull(term), among))
                : all(List.of(new Expr.Not(isNull(term)), among));
    }

    /** Whether the key, from one column on, is at least a lower end, or less than an upper one. */
    private Expr beyond(List<PartitionBound.Limit> end, int column, boolean lower) {
        PartitionBound.Limit limit = end.get(column);
        if (limit.infinity() != 0) {
            return new Expr.Constant(SqlType.BOOLEAN, lower == (limit.infinity() < 0));
        }
        Expr term = key.get(column);
        if (column == end.size() - 1) {
            return compare(lower ? ">=" : "<", term, limit.value());
        }
        return all(
                List.of(
                        compare(lower ? ">=" : "<=", term, limit.value()),
                        new Expr.Logic(
                                false,
                                List.of(
                                        compare(lower ? ">" : "<", term, limit.value()),
                                        beyond(end, column + 1, lower)))));
    }

    private static Expr isNull(Expr term) {
        return new Expr.IsNull(term);
    }

    private static Expr compare(String symbol, Expr left, Expr right) {
        return new Expr.Compare(Objects.requireNonNull(Comparison.ofSymbol(symbol)), left, right);
    }
}
