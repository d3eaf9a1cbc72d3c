package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.system.BuiltInRoutine;
import dev.holdfast.catalog.text.RoutineText;
import dev.holdfast.core.error.SqlState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The functions that write routines as SQL. Each gives NULL for an OID that is no routine's. */
public final class RoutineFunctions {
    private RoutineFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.stable("pg_get_functiondef(int4) text", "definition");
        family.stable("pg_get_function_arguments(int4) text", "arguments");
        family.stable("pg_get_function_identity_arguments(int4) text", "identityArguments");
        family.stable("pg_get_function_result(int4) text", "result");
    }

    public static @Nullable String definition(EvalContext context, int oid) {
        RoutineText text = text(context, oid);
        if (text != null && text.routine().kind() == RoutineDef.Kind.AGGREGATE) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "\"" + text.routine().name() + "\" is an aggregate function");
        }
        return text == null ? null : text.create() + "\n";
    }

    public static @Nullable String arguments(EvalContext context, int oid) {
        RoutineText text = text(context, oid);
        return text == null ? builtInArguments(context, oid) : text.arguments(true);
    }

    public static @Nullable String identityArguments(EvalContext context, int oid) {
        RoutineText text = text(context, oid);
        return text == null ? builtInArguments(context, oid) : text.arguments(false);
    }

    public static @Nullable String result(EvalContext context, int oid) {
        BuiltInRoutine builtIn = BuiltInRoutine.find(context.catalog(), oid);
        if (builtIn != null) {
            return (builtIn.returnsSet() ? "SETOF " : "")
                    + ObjectNameFunctions.typeNames(context, List.of(builtIn.result()));
        }
        RoutineText text = text(context, oid);
        return text == null || text.routine().kind() == RoutineDef.Kind.PROCEDURE
                ? null
                : text.result();
    }

    private static @Nullable String builtInArguments(EvalContext context, int oid) {
        BuiltInRoutine builtIn = BuiltInRoutine.find(context.catalog(), oid);
        return builtIn == null
                ? null
                : ObjectNameFunctions.typeNames(context, builtIn.parameters());
    }

    private static @Nullable RoutineText text(EvalContext context, int oid) {
        return context.catalog().find(oid) instanceof RoutineDef routine
                ? new RoutineText(context.catalog(), routine)
                : null;
    }
}
