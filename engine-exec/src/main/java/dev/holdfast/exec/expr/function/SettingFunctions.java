package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import org.jspecify.annotations.Nullable;

/** The functions that read and set the session's parameters. */
public final class SettingFunctions {
    private SettingFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable("current_setting(text) text", "current");
        family.stable("current_setting(text,bool) text", "current");
        family.volatileFunction("set_config(text,text,bool) text", "set");
    }

    public static @Nullable String current(EvalContext context, String name) {
        return current(context, name, false);
    }

    public static @Nullable String current(EvalContext context, String name, boolean missingOk) {
        String value = context.setting(name);
        if (value == null && !missingOk) {
            throw unknown(name);
        }
        return value;
    }

    /** A NULL value resets the parameter. */
    public static @Nullable Object set(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (!(values[0] instanceof String name)) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("SET requires parameter name");
        }
        context.changeSetting(name, (String) values[1], Boolean.TRUE.equals(values[2]));
        return context.setting(name);
    }

    public static SqlException unknown(String name) {
        return SqlState.UNDEFINED_OBJECT.error(
                "unrecognized configuration parameter \"" + name + "\"");
    }
}
