package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.function.Casts;
import dev.holdfast.exec.function.Functions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Chooses among the functions or operators of one name. */
final class Overloads {
    private static final Set<TypeKind> PREFERRED =
            Set.of(
                    TypeKind.TEXT,
                    TypeKind.DOUBLE,
                    TypeKind.TIMESTAMPTZ,
                    TypeKind.INTERVAL,
                    TypeKind.BOOLEAN);

    private final Coercions coercions;

    Overloads(Coercions coercions) {
        this.coercions = coercions;
    }

    Expr call(String name, List<Expr> arguments) {
        List<SqlType> types =
                arguments.stream().map(argument -> argument.type().unbounded()).toList();
        SqlFunction function = choose(name, types);
        if (function.result().equals(SqlType.UNKNOWN)) {
            List<Expr> unified = coercions.unify(arguments, name.toUpperCase(Locale.ROOT));
            return new Expr.Call(function, unified, unified.get(0).type().unbounded());
        }
        List<Expr> converted = new ArrayList<>();
        for (int i = 0; i < arguments.size(); i++) {
            SqlType wanted = function.parameter(i);
            converted.add(
                    wanted.equals(SqlType.UNKNOWN)
                            ? coercions.known(arguments.get(i))
                            : coercions.toKind(arguments.get(i), wanted));
        }
        return new Expr.Call(function, List.copyOf(converted), function.result());
    }

    static SqlException missing(String name, List<SqlType> types) {
        return SqlState.UNDEFINED_FUNCTION
                .error(
                        isOperator(name)
                                ? "operator does not exist: " + describe(name, types)
                                : "function " + describe(name, types) + " does not exist")
                .withHint("You might need to add explicit type casts.");
    }

    /** Each test in turn keeps the candidates that pass it at the most arguments. */
    private static SqlFunction choose(String name, List<SqlType> types) {
        List<SqlFunction> candidates =
                Functions.named(name).stream()
                        .filter(
                                function ->
                                        function.accepts(types.size())
                                                && score(
                                                                function,
                                                                types,
                                                                (given, wanted) ->
                                                                        wanted.equals(
                                                                                        SqlType
                                                                                                .UNKNOWN)
                                                                                || Casts.allows(
                                                                                        given,
                                                                                        wanted,
                                                                                        Casts.Place
                                                                                                .IMPLICIT))
                                                        == types.size())
                        .toList();
        if (candidates.isEmpty()) {
            throw missing(name, types);
        }
        candidates = best(candidates, types, SqlType::equals);
        if (isOperator(name)) {
            candidates =
                    best(
                            candidates,
                            types,
                            (given, wanted) ->
                                    given.equals(SqlType.UNKNOWN) && types.contains(wanted));
        }
        candidates =
                best(
                        candidates,
                        types,
                        (given, wanted) ->
                                given.equals(SqlType.UNKNOWN)
                                        ? wanted.kind().isText()
                                        : given.equals(wanted)
                                                || PREFERRED.contains(wanted.kind()));
        candidates =
                best(
                        candidates,
                        types,
                        (given, wanted) ->
                                given.equals(SqlType.UNKNOWN) && PREFERRED.contains(wanted.kind()));
        if (candidates.size() > 1) {
            throw SqlState.AMBIGUOUS_FUNCTION
                    .error(
                            (isOperator(name) ? "operator " : "function ")
                                    + describe(name, types)
                                    + " is not unique")
                    .withHint("You might need to add explicit type casts.");
        }
        return candidates.get(0);
    }

    private static List<SqlFunction> best(
            List<SqlFunction> candidates, List<SqlType> types, BiPredicate<SqlType, SqlType> test) {
        long top =
                candidates.stream()
                        .mapToLong(function -> score(function, types, test))
                        .max()
                        .orElseThrow();
        return candidates.stream().filter(function -> score(function, types, test) == top).toList();
    }

    private static long score(
            SqlFunction function, List<SqlType> types, BiPredicate<SqlType, SqlType> test) {
        return IntStream.range(0, types.size())
                .filter(i -> test.test(types.get(i), function.parameter(i)))
                .count();
    }

    private static boolean isOperator(String name) {
        return !Character.isLetter(name.charAt(0)) && name.charAt(0) != '_';
    }

    private static String describe(String name, List<SqlType> types) {
        if (isOperator(name)) {
            return (types.size() == 2 ? types.get(0) + " " : "")
                    + name
                    + " "
                    + types.get(types.size() - 1);
        }
        return types.stream()
                .map(SqlType::toString)
                .collect(Collectors.joining(", ", name + "(", ")"));
    }
}
