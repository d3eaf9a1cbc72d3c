package dev.holdfast.catalog.expr;

import dev.holdfast.core.type.SqlType;
import java.util.List;

/**
 * One overload of a function or operator.
 *
 * @param signature such as {@code lower(text)}; stored expressions name the function by it
 * @param parameters UNKNOWN accepts any type
 * @param variadic whether the last parameter may repeat
 * @param result UNKNOWN means the common type of the arguments
 * @param owner the class whose static {@code method} computes it
 */
public record SqlFunction(
        String signature,
        String name,
        List<SqlType> parameters,
        boolean variadic,
        SqlType result,
        Volatility volatility,
        Class<?> owner,
        String method) {
    /** How long a result stays the same for the same arguments. */
    public enum Volatility {
        IMMUTABLE,
        /** Within one statement. */
        STABLE,
        VOLATILE
    }

    /** Finds the function with a stored signature. */
    public interface Lookup {
        SqlFunction find(String signature);
    }

    public SqlType parameter(int index) {
        return parameters.get(Math.min(index, parameters.size() - 1));
    }

    public boolean accepts(int arguments) {
        return variadic ? arguments >= parameters.size() : arguments == parameters.size();
    }
}
