package dev.holdfast.catalog.expr;

import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The body of a call of a routine that a user defined. It holds only the OID, so a stored
 * expression follows its routine through a rename or a replacement.
 */
public record RoutineReference(int oid) implements SqlFunction.Body {
    /** Its name is none that a built-in function has. The call gives the types. */
    public static SqlFunction function(int oid, SqlFunction.Volatility volatility) {
        String name = "routine ".concat(Integer.toString(oid));
        return new SqlFunction(
                name.concat("()"),
                name,
                List.of(),
                false,
                SqlType.UNKNOWN,
                volatility,
                new RoutineReference(oid));
    }

    /** The routine that this node calls, if it calls one. */
    public static @Nullable RoutineReference in(Expr node) {
        return node instanceof Expr.Call call
                        && call.function().body() instanceof RoutineReference routine
                ? routine
                : null;
    }

    public static boolean isCall(Expr node) {
        return in(node) != null;
    }
}
