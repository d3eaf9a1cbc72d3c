package dev.holdfast.catalog.expr;

import dev.holdfast.core.type.SqlType;
import java.util.List;

/**
 * One overload of a function or operator.
 *
 * @param signature such as {@code lower(text)}; stored expressions name the function by it
 * @param parameters UNKNOWN accepts any type; see {@link #isPolymorphic}
 * @param variadic whether the last parameter may repeat
 * @param result UNKNOWN means the common type of the arguments
 */
public record SqlFunction(
        String signature,
        String name,
        List<SqlType> parameters,
        boolean variadic,
        SqlType result,
        Volatility volatility,
        Body body) {
    public static final SqlType ANY_ARRAY = SqlType.arrayOf(SqlType.UNKNOWN);

    /** How long a result stays the same for the same arguments. */
    public enum Volatility {
        IMMUTABLE,
        /** Within one statement. */
        STABLE,
        VOLATILE
    }

    /**
     * What computes the function, so that a bound call needs no further look-up. The executor
     * defines the kinds: that of a built-in function is a Java method.
     */
    public interface Body {
        /** Whether it can be called only with OVER. */
        default boolean isWindowFunction() {
            return false;
        }
    }

    public SqlType parameter(int index) {
        return parameters.get(Math.min(index, parameters.size() - 1));
    }

    public boolean accepts(int arguments) {
        return variadic ? arguments >= parameters.size() : arguments == parameters.size();
    }

    /**
     * Whether UNKNOWN stands for one and the same type wherever it occurs, alone or as an array's
     * element.
     */
    public boolean isPolymorphic() {
        return result.equals(SqlType.UNKNOWN)
                || result.equals(ANY_ARRAY)
                || parameters.contains(ANY_ARRAY);
    }
}
