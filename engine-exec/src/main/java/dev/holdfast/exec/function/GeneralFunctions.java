package dev.holdfast.exec.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import java.util.Arrays;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Functions on values of any type, and those that belong to no family. */
public final class GeneralFunctions {
    private GeneralFunctions() {}

    static void define(Functions.Family family) {
        family.immutable("greatest(any...) any", "greatest");
        family.immutable("least(any...) any", "least");
        family.immutable("nullif(any,any) any", "nullIf");
        family.immutable("num_nonnulls(any...) int4", "countValues");
        family.immutable("num_nulls(any...) int4", "countNulls");
        family.changing("gen_random_uuid() uuid", "randomUuid");
        family.changing("uuidv4() uuid", "randomUuid");
    }

    public static @Nullable Object greatest(
            Context context, Expr.Call call, @Nullable Object[] values) {
        return extreme(call.type(), values, 1);
    }

    public static @Nullable Object least(
            Context context, Expr.Call call, @Nullable Object[] values) {
        return extreme(call.type(), values, -1);
    }

    public static @Nullable Object nullIf(
            Context context, Expr.Call call, @Nullable Object[] values) {
        Object value = values[0];
        Object other = values[1];
        return value != null && other != null && ValueOrder.compare(call.type(), value, other) == 0
                ? null
                : value;
    }

    public static Object countValues(Context context, Expr.Call call, @Nullable Object[] values) {
        return (int) Arrays.stream(values).filter(Objects::nonNull).count();
    }

    public static Object countNulls(Context context, Expr.Call call, @Nullable Object[] values) {
        return (int) Arrays.stream(values).filter(Objects::isNull).count();
    }

    public static UUID randomUuid() {
        return UUID.randomUUID();
    }

    private static @Nullable Object extreme(SqlType type, @Nullable Object[] values, int sign) {
        Object best = null;
        for (Object value : values) {
            if (value != null
                    && (best == null
                            || sign * Integer.signum(ValueOrder.compare(type, value, best)) > 0)) {
                best = value;
            }
        }
        return best;
    }
}
