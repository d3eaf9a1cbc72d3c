package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The functions that take and release advisory locks. Those of type void in PostgreSQL give empty
 * text.
 */
public final class AdvisoryLockFunctions {
    private AdvisoryLockFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String key : List.of("(int8)", "(int4,int4)", "_shared(int8)", "_shared(int4,int4)")) {
            family.volatileFunction("pg_advisory_lock" + key + " text", "call");
            family.volatileFunction("pg_advisory_xact_lock" + key + " text", "call");
            family.volatileFunction("pg_try_advisory_lock" + key + " bool", "call");
            family.volatileFunction("pg_try_advisory_xact_lock" + key + " bool", "call");
            family.volatileFunction("pg_advisory_unlock" + key + " bool", "call");
        }
        family.volatileFunction("pg_advisory_unlock_all() text", "unlockAll");
    }

    public static @Nullable Object call(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        long packed = 0;
        for (Object value : values) {
            if (value == null) {
                return null;
            }
            packed =
                    value instanceof Integer half
                            ? packed << Integer.SIZE | Integer.toUnsignedLong(half)
                            : (Long) value;
        }
        AdvisoryLocking.Key key = new AdvisoryLocking.Key(packed, values.length == 2);
        String name = call.function().name();
        boolean shared = name.endsWith("_shared");
        if (name.contains("_unlock")) {
            return context.advisoryLocks().unlock(key, shared);
        }
        boolean waits = !name.startsWith("pg_try_");
        boolean taken = context.advisoryLocks().lock(key, shared, name.contains("_xact_"), waits);
        return waits ? "" : taken;
    }

    public static String unlockAll(EvalContext context) {
        context.advisoryLocks().unlockAll();
        return "";
    }
}
