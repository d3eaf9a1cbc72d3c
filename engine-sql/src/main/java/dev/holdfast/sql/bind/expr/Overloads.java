package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.exec.expr.function.BuiltInFunctions;
import dev.holdfast.exec.expr.function.Casts;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Chooses among the functions or operators of one name. */
public final class Overloads {
    /**
     * The functions that PostgreSQL declares for "any". Others that take any type here have a form
     * for text there.
     */
    private static final Set<String> TAKE_ANY_TYPE =
            Set.of(
                    "concat",
                    "concat_ws",
                    "count",
                    "format",
                    "json_build_array",
                    "json_build_object",
                    "jsonb_build_array",
                    "jsonb_build_object",
                    "num_nonnulls",
                    "num_nulls");

    static final Set<TypeKind> PREFERRED =
            Set.of(
                    TypeKind.TEXT,
                    TypeKind.DOUBLE,
                    TypeKind.TIMESTAMPTZ,
                    TypeKind.INTERVAL,
                    TypeKind.BOOLEAN);

    /** A function with the type that {@code any} stands for in one call. */
    private record Candidate(SqlFunction function, SqlType any) {
        SqlType parameter(int index) {
            return resolve(function.parameter(index));
        }

        SqlType resolve(SqlType declared) {
            if (declared.isRecord() && !declared.fields().isEmpty() && function.isPolymorphic()) {
                return SqlType.of(
                        new Composite(
                                null,
                                declared.fields().stream()
                                        .map(
                                                field ->
                                                        new Composite.Field(
                                                                field.name(),
                                                                resolve(field.type())))
                                        .toList()));
            }
            return declared.isArray()
                    ? SqlType.arrayOf(resolve(declared.element()))
                    : declared.equals(SqlType.UNKNOWN) ? any : declared;
        }
    }

    private final FunctionRegistry functions;
    private final Coercions coercions;

    Overloads(FunctionRegistry functions, Coercions coercions) {
        this.functions = functions;
        this.coercions = coercions;
    }

    List<SqlFunction> named(String name) {
        return functions.named(name);
    }

    Expr call(String name, List<Expr> given) {
        List<Expr> arguments =
                Vectors.isAmong(given) ? Vectors.arguments(name, named(name), given) : given;
        List<SqlType> types =
                arguments.stream().map(argument -> argument.type().unbounded()).toList();
        Candidate chosen = choose(name, types);
        List<Expr> converted = new ArrayList<>();
        for (int i = 0; i < arguments.size(); i++) {
            SqlType wanted = chosen.parameter(i);
            converted.add(
                    wanted.equals(SqlType.UNKNOWN)
                            ? (TAKE_ANY_TYPE.contains(name)
                                    ? coercions.anyType(arguments.get(i))
                                    : coercions.known(arguments.get(i)))
                            : coercions.toKind(arguments.get(i), wanted));
        }
        return new Expr.Call(
                chosen.function, List.copyOf(converted), chosen.resolve(chosen.function.result()));
    }

    public static SqlException missing(String name, List<SqlType> types) {
        return SqlState.UNDEFINED_FUNCTION
                .error(
                        isOperator(name)
                                ? "operator does not exist: " + describe(name, types)
                                : "function " + describe(name, types) + " does not exist")
                .withName(isOperator(name) ? null : name.substring(name.indexOf('.') + 1))
                .withHint("You might need to add explicit type casts.");
    }

    /** Each test in turn keeps the candidates that pass it at the most arguments. */
    private Candidate choose(String name, List<SqlType> types) {
        List<Candidate> candidates = new ArrayList<>();
        for (SqlFunction function : named(name)) {
            Candidate candidate =
                    function.accepts(types.size()) && !BuiltInFunctions.isSyntax(function)
                            ? instantiate(function, types)
                            : null;
            if (candidate != null && score(candidate, types, Overloads::converts) == types.size()) {
                candidates.add(candidate);
            }
        }
        if (candidates.isEmpty()) {
            boolean lacking =
                    isOperator(name)
                            ? PostgresNames.isLackingOperator(name, types)
                            : named(name).isEmpty() && PostgresNames.isLackingFunction(name);
            throw lacking
                    ? SqlState.FEATURE_NOT_SUPPORTED.error(
                            (isOperator(name) ? "operator " : "function ")
                                    + describe(name, types)
                                    + " is not supported")
                    : missing(name, types);
        }
        keepBest(
                candidates,
                types,
                (given, wanted) -> given.equals(wanted) && !given.equals(SqlType.UNKNOWN));
        if (isOperator(name)) {
            keepBest(
                    candidates,
                    types,
                    (given, wanted) -> given.equals(SqlType.UNKNOWN) && types.contains(wanted));
        }
        keepBest(
                candidates,
                types,
                (given, wanted) ->
                        given.equals(SqlType.UNKNOWN)
                                ? wanted.kind().isText()
                                : given.equals(wanted) || PREFERRED.contains(wanted.kind()));
        keepBest(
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

    /**
     * Finds the one type that all of a polymorphic function's {@code any} stand for. Null if there
     * is none.
     */
    private static @Nullable Candidate instantiate(SqlFunction function, List<SqlType> types) {
        if (!function.isPolymorphic()) {
            return new Candidate(function, SqlType.UNKNOWN);
        }
        SqlType any = SqlType.UNKNOWN;
        for (int i = 0; i < types.size() && any != null; i++) {
            SqlType given = types.get(i);
            if (function.parameter(i).equals(SqlType.UNKNOWN)) {
                any = Coercions.common(any, given);
            } else if (function.parameter(i).equals(SqlFunction.ANY_ARRAY)
                    && given.kind().isVector()) {
                return null;
            } else if (function.parameter(i).equals(SqlFunction.ANY_ARRAY) && given.isArray()) {
                any = Coercions.common(any, given.element());
            }
        }
        return any == null || any.isArray()
                ? null
                : new Candidate(function, any.equals(SqlType.UNKNOWN) ? SqlType.TEXT : any);
    }

    private static boolean converts(SqlType given, SqlType wanted) {
        if (wanted.kind().isVector() && given.equals(SqlType.UNKNOWN)) {
            // A literal is meant for the version of a function that takes an array.
            return false;
        }
        return wanted.equals(SqlType.UNKNOWN) || Casts.allows(given, wanted, Casts.Place.IMPLICIT);
    }

    private static void keepBest(
            List<Candidate> candidates, List<SqlType> types, BiPredicate<SqlType, SqlType> test) {
        if (candidates.size() > 1) {
            int top =
                    candidates.stream()
                            .mapToInt(candidate -> score(candidate, types, test))
                            .max()
                            .orElseThrow();
            candidates.removeIf(candidate -> score(candidate, types, test) < top);
        }
    }

    private static int score(
            Candidate candidate, List<SqlType> types, BiPredicate<SqlType, SqlType> test) {
        int score = 0;
        for (int i = 0; i < types.size(); i++) {
            score += test.test(types.get(i), candidate.parameter(i)) ? 1 : 0;
        }
        return score;
    }

    static boolean isOperator(String name) {
        return "+-*/<>=~!@#%^&|`?".indexOf(name.charAt(0)) >= 0;
    }

    private static String describe(String name, List<SqlType> types) {
        if (isOperator(name) && !types.isEmpty()) {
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
