package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import org.jspecify.annotations.Nullable;

/** The Java method behind every call of a routine that a user defined. */
public final class RoutineCalls {
    static final JavaMethod METHOD = new JavaMethod(RoutineCalls.class, "call");

    private RoutineCalls() {}

    public static @Nullable Object call(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        return context.callRoutine(call, arguments);
    }
}
