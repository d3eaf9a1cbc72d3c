package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Enumeration;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Lists the labels of an enum. An argument names the enum by its type, and so may be NULL. */
public final class EnumFunctions {
    private EnumFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable("enum_first(any) any", "end");
        family.stable("enum_last(any) any", "end");
        family.stable("enum_range(any) any[]", "all");
        family.stable("enum_range(any,any) any[]", "between");
    }

    public static Object end(EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        List<RankedLabel> labels = all(context, call, arguments);
        if (labels.isEmpty()) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE.error(
                    "enum " + call.type() + " contains no values");
        }
        return labels.get(call.function().name().equals("enum_first") ? 0 : labels.size() - 1);
    }

    public static List<RankedLabel> all(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        SqlType type = call.arguments().get(0).type();
        Enumeration named = type.enumeration();
        if (named == null) {
            throw SqlState.UNDEFINED_FUNCTION.error(
                    "function " + call.function().name() + "(" + type + ") does not exist");
        }
        return named.labels();
    }

    /** A NULL bound leaves its end open. */
    public static Object between(EvalContext context, Expr.Call call, @Nullable Object[] bounds) {
        long first = bounds[0] instanceof RankedLabel label ? label.rank() : Long.MIN_VALUE;
        long last = bounds[1] instanceof RankedLabel label ? label.rank() : Long.MAX_VALUE;
        return all(context, call, bounds).stream()
                .filter(label -> first <= label.rank() && label.rank() <= last)
                .toList();
    }
}
