package dev.holdfast.exec.expr.eval;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Puts the expression of each function that is only one in the place of its call. The result means
 * the same as the calls do.
 */
public final class Inliner {
    /** The calls after so many stay calls, which keeps the expression small. */
    private static final int MOST_CALLS = 32;

    private final Function<Expr.Call, @Nullable Expr> bodies;
    private final List<Expr.Call> calls = new ArrayList<>();
    private final List<@Nullable Expr> found = new ArrayList<>();
    private final Set<RoutineReference> entered = new HashSet<>();
    private final Expr result;

    /** {@code bodies} answers as {@link EvalContext#routineExpression} does. */
    public Inliner(Expr expr, Function<Expr.Call, @Nullable Expr> bodies) {
        this.bodies = bodies;
        this.result = inline(expr);
    }

    public Expr result() {
        return result;
    }

    /** Whether each function still has the expression that it had. */
    static boolean holds(List<Expr.Call> calls, List<@Nullable Expr> found, EvalContext context) {
        for (int i = 0; i < calls.size(); i++) {
            if (!Objects.equals(context.routineExpression(calls.get(i)), found.get(i))) {
                return false;
            }
        }
        return true;
    }

    /** The calls that were looked up, and in {@link #found} what each gave. */
    List<Expr.Call> calls() {
        return calls;
    }

    List<@Nullable Expr> found() {
        return found;
    }

    private Expr inline(Expr expr) {
        return expr.rewrite(
                node -> RoutineReference.isCall(node) ? inlineCall((Expr.Call) node) : node);
    }

    private Expr inlineCall(Expr.Call call) {
        RoutineReference routine = (RoutineReference) call.function().body();
        if (calls.size() >= MOST_CALLS || entered.contains(routine)) {
            return call;
        }
        Expr written = bodies.apply(call);
        calls.add(call);
        found.add(written);
        if (written == null) {
            return call;
        }
        entered.add(routine);
        Expr body = inline(written);
        entered.remove(routine);
        List<Expr> arguments = call.arguments();
        // A Let within the body would hide the shared values of one around it.
        boolean hasLet = body.contains(Expr.Let.class::isInstance);
        if (arguments.stream().allMatch(argument -> isCheap(argument, !hasLet))) {
            return body.rewrite(
                    node ->
                            node instanceof Expr.Parameter parameter
                                    ? arguments.get(parameter.number())
                                    : node);
        }
        return hasLet
                ? call
                : new Expr.Let(
                        arguments,
                        body.rewrite(
                                node ->
                                        node instanceof Expr.Parameter parameter
                                                ? new Expr.Shared(
                                                        parameter.number(),
                                                        arguments.get(parameter.number()).type())
                                                : node));
    }

    /** Whether a value may be computed any number of times: it costs nothing, and cannot fail. */
    private static boolean isCheap(Expr value, boolean orShared) {
        if (value instanceof Expr.Cast cast) {
            TypeKind from = cast.operand().type().kind();
            TypeKind to = cast.type().kind();
            return !cast.type().isBounded()
                    && !cast.type().hasDomain()
                    && ((from.isText() && to.isText())
                            || (from.isInteger()
                                    && (to == TypeKind.BIGINT
                                            || to == TypeKind.NUMERIC
                                            || (to == TypeKind.INTEGER
                                                    && from == TypeKind.SMALLINT))))
                    && isCheap(cast.operand(), orShared);
        }
        return value instanceof Expr.Column
                || value instanceof Expr.Constant
                || value instanceof Expr.Parameter
                || (orShared && value instanceof Expr.Shared);
    }
}
