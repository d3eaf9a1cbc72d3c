package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.TypeKind;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The Java method behind a function. {@link BuiltInFunctions} describes its two forms. */
public final class Implementation {
    private final Method method;
    private final Class<?>[] parameters;

    Implementation(Method method) {
        this.method = method;
        this.parameters = method.getParameterTypes();
    }

    public static Implementation of(SqlFunction function) {
        return (function.body() instanceof JavaMethod method ? method : RoutineCalls.METHOD)
                .resolve(function);
    }

    public Method method() {
        return method;
    }

    public boolean isGeneric() {
        return parameters.length == 3 && parameters[2] == Object[].class;
    }

    public boolean takesContext() {
        return parameters.length > 0 && parameters[0] == EvalContext.class;
    }

    public boolean buildsSlice() {
        return method.getReturnType() == Slice.class;
    }

    /** The Java type of an SQL argument in the direct form. */
    public Class<?> argumentType(int index) {
        return parameters[index + (takesContext() ? 1 : 0)];
    }

    /** Calls the function on boxed values. */
    public @Nullable Object call(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (isGeneric()) {
            return invoke(new Object[] {context, call, arguments});
        }
        Object[] actual = new Object[parameters.length];
        int at = 0;
        boolean meetsNaN = false;
        if (takesContext()) {
            actual[at++] = context;
        }
        for (Object argument : arguments) {
            if (argument == null) {
                return null;
            }
            meetsNaN |= parameters[at] == BigDecimal.class && NumericNaN.is(argument);
            actual[at] = parameters[at] == Slice.class ? toSlice(argument) : argument;
            at++;
        }
        if (meetsNaN) {
            return NumericFunctions.ofNaN(context, call, arguments);
        }
        if (buildsSlice()) {
            actual[at] = new Slice();
        }
        Object result = invoke(actual);
        if (result instanceof Slice slice) {
            return call.type().kind() == TypeKind.BYTEA ? slice.toBytes() : slice.toString();
        }
        return result;
    }

    public static Slice toSlice(Object boxed) {
        return boxed instanceof String text ? Slice.of(text) : Slice.of((byte[]) boxed);
    }

    private @Nullable Object invoke(Object[] actual) {
        try {
            return method.invoke(null, actual);
        } catch (InvocationTargetException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException failure
                    ? failure
                    : new IllegalStateException(e);
        } catch (IllegalAccessException e) {
            throw new LinkageError(method + " is not public", e);
        }
    }

    boolean fits(SqlFunction function) {
        if (isGeneric()) {
            return true;
        }
        int count = function.parameters().size();
        return parameters.length == count + (takesContext() ? 1 : 0) + (buildsSlice() ? 1 : 0)
                && IntStream.range(0, count)
                        .allMatch(i -> carries(argumentType(i), function.parameter(i).kind()));
    }

    private static boolean carries(Class<?> java, TypeKind kind) {
        return java == Object.class
                || switch (kind) {
                    case INTERVAL -> java == Interval.class;
                    case BOOLEAN -> java == boolean.class;
                    case SMALLINT, INTEGER, DATE -> java == int.class;
                    case BIGINT, TIME, TIMESTAMP, TIMESTAMPTZ -> java == long.class;
                    case REAL -> java == float.class;
                    case DOUBLE -> java == double.class;
                    case TEXT, VARCHAR, CHAR, NAME -> java == Slice.class || java == String.class;
                    case BYTEA -> java == Slice.class || java == byte[].class;
                    default -> !java.isPrimitive() && java != Slice.class;
                };
    }
}
