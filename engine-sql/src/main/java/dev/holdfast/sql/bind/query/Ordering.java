package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.exec.query.Distinct;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.exec.query.Leading;
import dev.holdfast.exec.query.Limit;
import dev.holdfast.exec.query.LimitWithTies;
import dev.holdfast.exec.query.LockRows;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Project;
import dev.holdfast.exec.query.Sort;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The steps after a select list: DISTINCT, ORDER BY, locking and LIMIT. */
final class Ordering {
    private final QuerySyntax.Ordered syntax;
    private final BindContext binding;
    private final Coercions coercions;
    private final List<String> names;
    private final List<Expr> outputs;
    private final List<Expr> sortKeys = new ArrayList<>();
    private final List<Expr> distinctKeys = new ArrayList<>();

    Ordering(
            QuerySyntax.Ordered syntax,
            List<String> names,
            List<Expr> outputs,
            BindContext binding) {
        this.syntax = syntax;
        this.binding = binding;
        this.coercions = new Coercions(binding);
        this.names = names;
        this.outputs = new ArrayList<>(outputs);
    }

    static Expr comparable(Expr key) {
        if (!key.type().isComparable()) {
            throw ValueOrder.incomparable(key.type());
        }
        return key;
    }

    /** Binds a key that may also be the name or the position of an output column. */
    Expr key(Syntax key, String clause, Function<Syntax, Expr> otherwise) {
        int output =
                key instanceof Syntax.Reference reference && reference.qualifiers().isEmpty()
                        ? named(reference.name(), clause)
                        : positioned(key, clause);
        if (output < 0) {
            return comparable(coercions.known(otherwise.apply(key)));
        }
        outputs.set(output, coercions.known(outputs.get(output)));
        return comparable(outputs.get(output));
    }

    void orderBy(Function<Syntax, Expr> binder) {
        syntax.order().forEach(order -> sortKeys.add(key(order.key(), "ORDER BY", binder)));
    }

    /** After {@link #orderBy}. No keys means all the output columns. */
    void distinctOn(List<Syntax> keys, Function<Syntax, Expr> binder) {
        if (keys.isEmpty()) {
            outputs.replaceAll(value -> comparable(coercions.known(value)));
            distinctKeys.addAll(outputs);
            if (!outputs.containsAll(sortKeys)) {
                throw SqlState.INVALID_COLUMN_REFERENCE.error(
                        "for SELECT DISTINCT, ORDER BY expressions must appear in select list");
            }
            return;
        }
        keys.forEach(key -> distinctKeys.add(key(key, "DISTINCT ON", binder)));
        List<Expr> leading = sortKeys.stream().takeWhile(distinctKeys::contains).toList();
        if (leading.size() < sortKeys.size() && !leading.containsAll(distinctKeys)) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    "SELECT DISTINCT ON expressions must match initial ORDER BY expressions");
        }
    }

    /** Restates every expression for a step that comes between FROM and this one. */
    void restate(UnaryOperator<Expr> rule) {
        List.of(outputs, sortKeys, distinctKeys).forEach(list -> list.replaceAll(rule));
    }

    void forEach(Consumer<Expr> visitor) {
        List.of(outputs, sortKeys, distinctKeys).forEach(list -> list.forEach(visitor));
    }

    UnprojectedQuery over(Plan rows, List<LockRows.Target> locks) {
        boolean reorders = !sortKeys.isEmpty() || !distinctKeys.isEmpty();
        List<Expr> carried = new ArrayList<>();
        List<Sort.Key> order = new ArrayList<>();
        for (int i = 0; i < sortKeys.size(); i++) {
            order.add(sortKey(Exprs.placeOf(sortKeys.get(i), carried), syntax.order().get(i)));
        }
        List<Integer> distinct =
                distinctKeys.stream().map(key -> Exprs.placeOf(key, carried)).distinct().toList();
        List<Expr> values =
                reorders
                        ? outputs.stream().map(value -> postponed(value, carried)).toList()
                        : outputs;
        List<LockRows.Target> targets =
                reorders ? locks.stream().map(lock -> carry(lock, carried)).toList() : locks;
        Expr offset = rowCount(syntax.offset(), "OFFSET");
        Expr limit = rowCount(syntax.limit(), "LIMIT");
        Plan plan = reorders ? Project.of(rows, carried) : rows;
        // DISTINCT and locking may drop rows, so that more than the first few are needed.
        if (syntax.limit() != null
                && !syntax.withTies()
                && !order.isEmpty()
                && distinct.isEmpty()
                && targets.isEmpty()) {
            plan = plan.leading(Leading.rows(order.get(0), offset, limit));
        }
        plan = reorders ? sorted(plan, order, distinct) : plan;
        if (syntax.withTies()) {
            if (!targets.isEmpty()) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "WITH TIES is not supported together with FOR UPDATE");
            }
            return new UnprojectedQuery(
                    new LimitWithTies(
                            plan, offset, limit, order.stream().map(Sort.Key::column).toList()),
                    names,
                    values);
        }
        plan = targets.isEmpty() ? plan : new LockRows(plan, targets, offset, limit);
        return new UnprojectedQuery(
                syntax.offset() == null && syntax.limit() == null
                        ? plan
                        : new Limit(plan, offset, limit),
                names,
                values);
    }

    static Sort.Key sortKey(int column, QuerySyntax.Order order) {
        return new Sort.Key(column, order.descending(), order.nullsFirst());
    }

    /** Carries the ids of the rows to lock through the sort. */
    private static LockRows.Target carry(LockRows.Target lock, List<Expr> carried) {
        int rowId = Exprs.placeOf(new Expr.Column(lock.rowIdColumn(), SqlType.INTEGER), carried);
        return new LockRows.Target(lock.table(), rowId, lock.lock(), lock.policy());
    }

    /** What is no key is computed last, and so in order and only for the rows that are returned. */
    private static Expr postponed(Expr value, List<Expr> carried) {
        Cancellation.checkIfLong(carried.size());
        return carried.contains(value)
                ? new Expr.Column(carried.indexOf(value), value.type())
                : value.rewrite(
                        node ->
                                node instanceof Expr.Column
                                        ? new Expr.Column(Exprs.placeOf(node, carried), node.type())
                                        : node);
    }

    private static Plan sorted(Plan rows, List<Sort.Key> order, List<Integer> distinct) {
        if (distinct.isEmpty()) {
            return new Sort(rows, order);
        }
        if (order.stream().allMatch(key -> distinct.contains(key.column()))) {
            Plan unique = new Distinct(rows, distinct);
            return order.isEmpty() ? unique : new Sort(unique, order);
        }
        return new Distinct(new Sort(rows, order), distinct);
    }

    private int named(String name, String clause) {
        Cancellation.checkIfLong(names.size());
        int first = names.indexOf(name);
        if (IntStream.range(0, names.size())
                .anyMatch(
                        i ->
                                names.get(i).equals(name)
                                        && !outputs.get(i).equals(outputs.get(first)))) {
            throw SqlState.AMBIGUOUS_COLUMN.error(clause + " \"" + name + "\" is ambiguous");
        }
        return first;
    }

    private int positioned(Syntax key, String clause) {
        if (!(key instanceof Syntax.NumberLiteral
                || key instanceof Syntax.Untyped
                || key instanceof Syntax.BooleanLiteral)) {
            return -1;
        }
        if (!(new ExpressionBinder(binding, Scope.empty(clause)).bind(key)
                        instanceof Expr.Constant constant
                && constant.value() instanceof Integer position)) {
            throw SqlState.SYNTAX_ERROR.error("non-integer constant in " + clause);
        }
        if (position < 1 || position > names.size()) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    clause + " position " + position + " is not in select list");
        }
        return position - 1;
    }

    private Expr rowCount(@Nullable Syntax count, String clause) {
        return count == null
                ? new Expr.Constant(SqlType.BIGINT, null)
                : coercions.argument(
                        new ExpressionBinder(binding, new QueryScope(clause, List.of(), binding))
                                .bind(count),
                        SqlType.BIGINT,
                        clause);
    }
}
