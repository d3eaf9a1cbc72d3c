package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * Lets int2vector and oidvector stand for arrays. Arrays start at 1 and vectors at 0, so the
 * functions that deal in subscripts have versions of their own for vectors.
 */
final class Vectors {
    private static final Set<String> OF_SUBSCRIPTS =
            Set.of(
                    "[]",
                    "[:]",
                    "array_lower",
                    "array_upper",
                    "array_dims",
                    "array_position",
                    "generate_subscripts");

    private Vectors() {}

    static boolean isAmong(List<Expr> arguments) {
        for (Expr argument : arguments) {
            if (beneathCast(argument).type().kind().isVector()) {
                return true;
            }
        }
        return false;
    }

    /** The arguments as a function of this name takes them, given its overloads. */
    static List<Expr> arguments(String name, List<SqlFunction> overloads, List<Expr> given) {
        if (OF_SUBSCRIPTS.contains(name)) {
            List<Expr> arguments = new ArrayList<>(given);
            arguments.set(0, beneathCast(given.get(0)));
            return arguments;
        }
        boolean takesArray =
                overloads.stream()
                        .anyMatch(
                                function ->
                                        function.parameters().stream().anyMatch(SqlType::isArray));
        return takesArray ? given.stream().map(Vectors::asArray).toList() : given;
    }

    static Expr asArray(Expr value) {
        return value.type().kind().isVector()
                ? new Expr.Cast(value, SqlType.arrayOf(value.type().element()), false)
                : value;
    }

    /** In PostgreSQL, a vector that is cast to an array still starts at 0. */
    private static Expr beneathCast(Expr value) {
        return value instanceof Expr.Cast cast
                        && cast.type().isArray()
                        && cast.type().element().kind().isInteger()
                        && cast.operand().type().kind().isVector()
                ? cast.operand()
                : value;
    }
}
