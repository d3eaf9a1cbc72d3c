package dev.holdfast.sql.routine;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.exec.expr.function.Implementation;
import dev.holdfast.exec.expr.function.RowFunctions;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.routine.frame.Fragment;
import dev.holdfast.sql.routine.frame.VariableReads;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds the expression that can stand for a call of a function, with the call's arguments as its
 * parameters.
 */
final class InlineExpression {
    private InlineExpression() {}

    /**
     * {@code query} is all that the function does. Null if a call does more than the expression
     * would.
     */
    static @Nullable Expr of(
            RoutineDef routine, Fragment query, int slots, Expr.Call call, BindContext binding) {
        int count = routine.parameters().size();
        if (routine.returnsSet()
                || count != call.arguments().size()
                || routine.result().type().hasDomain()
                || routine.result().type().isRecord()
                || routine.returns(RoutineType.Pseudo.TRIGGER)
                || routine.parameters().stream()
                        .anyMatch(parameter -> parameter.type().type().hasDomain())) {
            return null;
        }
        SqlType[] types = new SqlType[slots];
        Arrays.setAll(
                types,
                slot ->
                        slot < count
                                ? call.arguments().get(slot).type().unbounded()
                                : SqlType.BOOLEAN);
        try {
            Fragment.Simple simple = query.simple(binding, types);
            if (simple == null
                    || simple.expr()
                            .contains(
                                    node ->
                                            node instanceof Expr.Parameter read
                                                    && simple.reads().get(read.number()).slot()
                                                            >= count)) {
                return null;
            }
            Coercions coercions = new Coercions(binding);
            Expr body =
                    routine.body().language().equals(RoutineBody.SQL)
                            ? coercions.known(simple.expr())
                            : simple.expr();
            if (!Casts.allows(body.type(), call.type(), Casts.Place.ASSIGNMENT)) {
                return null;
            }
            body =
                    coercions.toKind(
                            body.rewrite(
                                    node ->
                                            node instanceof Expr.Parameter read
                                                    ? argument(simple.reads().get(read.number()))
                                                    : node),
                            call.type());
            if (!routine.options().settings().isEmpty() && !ignoresSettings(routine, body)) {
                return null;
            }
            return routine.options().strict()
                    ? strict(body, Arrays.asList(types).subList(0, count))
                    : body;
        } catch (SqlException wrong) {
            // A call reports it, if one is ever made.
            return null;
        }
    }

    private static Expr argument(VariableReads.Read read) {
        Expr whole = new Expr.Parameter(read.slot(), read.type());
        return read.field() < 0 ? whole : RowFunctions.field(whole, read.field());
    }

    /**
     * The search path has done its work once the expression is bound, unless that calls a routine
     * or asks for the path.
     */
    private static boolean ignoresSettings(RoutineDef routine, Expr body) {
        return routine.options().settings().stream()
                        .allMatch(setting -> setting.name().equals("search_path"))
                && !body.contains(
                        node ->
                                node instanceof Expr.Call call
                                        && (RoutineReference.isCall(call)
                                                || call.function().volatility()
                                                        != SqlFunction.Volatility.IMMUTABLE));
    }

    private static Expr strict(Expr body, List<SqlType> types) {
        List<Expr> unguarded =
                IntStream.range(0, types.size())
                        .<Expr>mapToObj(i -> new Expr.Parameter(i, types.get(i)))
                        .filter(
                                parameter ->
                                        types.size() > 1
                                                ? !(isTotal(body) && isNullWith(body, parameter))
                                                : !isNullWith(body, parameter))
                        .<Expr>map(Expr.IsNull::new)
                        .toList();
        return unguarded.isEmpty()
                ? body
                : new Expr.Case(
                        List.of(
                                new Expr.Logic(false, unguarded),
                                new Expr.Constant(body.type(), null),
                                body),
                        body.type());
    }

    /**
     * Whether it cannot fail. One that can must not be computed for the other arguments when one is
     * NULL.
     */
    private static boolean isTotal(Expr body) {
        return !body.contains(node -> node instanceof Expr.Call || node instanceof Expr.Cast);
    }

    /** Whether the expression is sure to be NULL when the parameter is. */
    private static boolean isNullWith(Expr expr, Expr parameter) {
        if (expr instanceof Expr.Logic logic) {
            return logic.terms().stream().allMatch(term -> isNullWith(term, parameter));
        }
        if (expr instanceof Expr.In in) {
            return isNullWith(in.operand(), parameter);
        }
        boolean passesNull =
                expr instanceof Expr.Not
                        || expr instanceof Expr.Cast
                        || (expr instanceof Expr.Compare compare
                                && compare.operator() != Comparison.DISTINCT)
                        || (expr instanceof Expr.Call call
                                && !Implementation.of(call.function()).isGeneric());
        return expr.equals(parameter)
                || (passesNull
                        && expr.children().stream()
                                .anyMatch(child -> isNullWith(child, parameter)));
    }
}
