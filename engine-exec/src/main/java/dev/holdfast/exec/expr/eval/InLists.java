package dev.holdfast.exec.expr.eval;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.ValueSet;
import dev.holdfast.exec.expr.compile.KernelCompiler;
import dev.holdfast.exec.expr.function.EvalContext;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The long IN lists of one expression as sets, so that a row costs the same however long they are.
 */
final class InLists {

    /**
     * Guarded by itself. A list that has parameters is never kept here, since they change between
     * runs.
     */
    private final IdentityHashMap<Expr.In, ValueSet> constant = new IdentityHashMap<>(2);

    /** A shorter list can be compiled, and must then raise errors as the compiled code does. */
    static boolean isLong(Expr.In in) {
        return in.options().size() >= KernelCompiler.MAX_NODES;
    }

    /** The options as a set, unless they differ from row to row. */
    Optional<ValueSet> of(Expr.In in, EvalContext context) {
        synchronized (constant) {
            if (constant.containsKey(in)) {
                return Optional.of(constant.get(in));
            }
        }
        List<@Nullable Object> values = new ArrayList<>();
        boolean lasting = true;
        for (Expr option : in.options()) {
            if (!isSameForEveryRow(option)) {
                return Optional.empty();
            }
            lasting &= option instanceof Expr.Constant;
            values.add(Interpreter.valueOf(option, context));
        }
        ValueSet set = new ValueSet(in.operand().type(), values);
        if (lasting) {
            synchronized (constant) {
                constant.put(in, set);
            }
        }
        return Optional.of(set);
    }

    private static boolean isSameForEveryRow(Expr option) {
        return option instanceof Expr.Constant
                || (!option.isVolatile()
                        && !option.contains(
                                node ->
                                        !(node instanceof Expr.Constant
                                                || node instanceof Expr.Parameter
                                                || node instanceof Expr.Cast
                                                || node instanceof Expr.Call)));
    }
}
