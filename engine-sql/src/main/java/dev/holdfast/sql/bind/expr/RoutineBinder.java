package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.RoutineReference;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Chooses among the routines of one name, and the built-in functions of that name, and binds the
 * call.
 */
public final class RoutineBinder {
    /**
     * A call of a procedure. {@code sources} has for each parameter the position of its argument as
     * written, or -1.
     */
    public record Procedure(Expr.Call call, List<Integer> sources) {}

    private final BindContext binding;
    private final Coercions coercions;

    public RoutineBinder(BindContext binding) {
        this.binding = binding;
        this.coercions = new Coercions(binding);
    }

    /** Whether a routine that passes the test could take so many arguments. */
    public static boolean any(
            List<RoutineDef> routines, Syntax.Call call, Predicate<RoutineDef> test) {
        int count =
                call.arguments().equals(List.of(new Syntax.Star(List.of())))
                        ? 0
                        : call.arguments().size();
        return routines.stream()
                .filter(test)
                .anyMatch(
                        routine ->
                                count
                                                >= routine.inputs().stream()
                                                        .filter(
                                                                input ->
                                                                        input.defaultValue()
                                                                                == null)
                                                        .count()
                                        && (count <= routine.inputs().size()
                                                || routine.isVariadic()));
    }

    /**
     * Null if no routine takes the arguments, and the name is also that of a built-in function that
     * returns a set.
     */
    public Expr.@Nullable Call setReturning(String name, CallArguments arguments) {
        RoutineMatch match = choose(name, arguments, "function");
        if (match == null && !binding.catalog().functions().setReturning().named(name).isEmpty()) {
            return null;
        }
        return call(name, requireFunction(match, name, arguments));
    }

    public Procedure procedure(String name, CallArguments arguments) {
        RoutineMatch match = choose(name, arguments, "procedure");
        if (match == null && binding.catalog().functions().named(name).isEmpty()) {
            throw missing("procedure", name, arguments);
        }
        if (match == null || match.routine.kind() != RoutineDef.Kind.PROCEDURE) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error(arguments.describe(name) + " is not a procedure")
                    .withHint("To call a function, use SELECT.");
        }
        return new Procedure(call(name, match), match.sources());
    }

    /** Another call of a known routine, with one value for each of its parameters. */
    public Expr.Call again(RoutineDef routine, List<Expr> values) {
        CallArguments arguments =
                new CallArguments(values, CallArguments.of(values).names(), routine.isVariadic());
        RoutineMatch match = RoutineMatch.of(routine, arguments, binding.catalog());
        if (match == null) {
            throw missing("function", routine.name(), arguments);
        }
        return call(match);
    }

    Expr function(
            String name,
            CallArguments arguments,
            Function<List<Expr>, Expr> builtIn,
            String clause) {
        RoutineMatch match = choose(name, arguments, "function");
        List<Expr> positional = arguments.forBuiltIn(name);
        if (match == null && positional != null) {
            return builtIn.apply(positional);
        }
        if (match == null
                && arguments.variadic()
                && !binding.catalog().functions().named(name).isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "VARIADIC with an array that is not written out is not supported for built-in functions");
        }
        RoutineDef routine = requireFunction(match, name, arguments).routine;
        Expr rival =
                positional == null || binding.catalog().functions().named(name).isEmpty()
                        ? null
                        : betterBuiltIn(Objects.requireNonNull(match), positional, builtIn);
        if (rival != null) {
            return rival;
        }
        if (routine.kind() == RoutineDef.Kind.AGGREGATE) {
            throw SqlState.GROUPING_ERROR.error("aggregate functions are not allowed in " + clause);
        }
        if (routine.returnsSet()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "set-returning functions are not allowed in " + clause);
        }
        return call(name, Objects.requireNonNull(match));
    }

    Expr aggregate(String name, List<Expr> values, Overloads builtIn) {
        RoutineMatch match = choose(name, CallArguments.of(values), "function");
        if (match == null) {
            return builtIn.call(name, values);
        }
        Expr rival = betterBuiltIn(match, values, arguments -> builtIn.call(name, arguments));
        if (rival != null) {
            return rival;
        }
        if (!(match.routine.body() instanceof RoutineBody.Fold fold)) {
            throw SqlState.WRONG_OBJECT_TYPE.error(name + " is not an aggregate function");
        }
        binding.useRoutine(Name.ofCall(name), match.routine);
        return new AggregateBinder(binding)
                .call(match.routine, fold, match.arguments(coercions), match.resolve(fold.state()));
    }

    /**
     * Null if no routine of the name takes the arguments. Each test in turn keeps the candidates
     * that pass it at the most arguments.
     */
    @Nullable RoutineMatch choose(String name, CallArguments arguments, String kind) {
        List<RoutineMatch> matches = new ArrayList<>();
        for (RoutineDef routine : binding.routinesNamed(Name.ofCall(name))) {
            RoutineMatch match = RoutineMatch.of(routine, arguments, binding.catalog());
            if (match != null) {
                matches.add(match);
            }
        }
        List<Expr> values = arguments.values();
        keepBest(
                matches,
                values,
                (given, wanted) -> given.oid() == wanted.oid() && !given.equals(SqlType.UNKNOWN));
        keepBest(matches, values, RoutineBinder::isExact);
        keepBest(
                matches,
                values,
                (given, wanted) ->
                        given.equals(SqlType.UNKNOWN)
                                ? wanted.kind().isText()
                                : isExact(given, wanted)
                                        || Overloads.PREFERRED.contains(wanted.kind()));
        keepBest(
                matches,
                values,
                (given, wanted) ->
                        given.equals(SqlType.UNKNOWN)
                                && Overloads.PREFERRED.contains(wanted.kind()));
        keepBest(
                matches,
                values,
                (given, wanted) ->
                        given.equals(SqlType.UNKNOWN)
                                && values.stream()
                                        .anyMatch(value -> isExact(value.type(), wanted)));
        if (matches.isEmpty()) {
            return null;
        }
        // Of two that want the same types, the one earlier on the path wins, and then the one that
        // is not variadic.
        RoutineMatch first = matches.get(0);
        matches.removeIf(
                other ->
                        !other.routine
                                        .qualifiedName()
                                        .schema()
                                        .equals(first.routine.qualifiedName().schema())
                                && wantSameTypes(first, other, values.size()));
        List<RoutineMatch> fixed = matches.stream().filter(match -> !match.spreads).toList();
        matches.removeIf(
                match ->
                        match.spreads
                                && fixed.stream()
                                        .anyMatch(
                                                other ->
                                                        wantSameTypes(
                                                                match, other, values.size())));
        if (matches.size() > 1) {
            throw SqlState.AMBIGUOUS_FUNCTION
                    .error(kind + " " + arguments.describe(name) + " is not unique")
                    .withHint("You might need to add explicit type casts.");
        }
        return matches.get(0);
    }

    private Expr.Call call(String name, RoutineMatch match) {
        binding.useRoutine(Name.ofCall(name), match.routine);
        return call(match);
    }

    private Expr.Call call(RoutineMatch match) {
        return new Expr.Call(
                RoutineReference.function(
                        match.routine.oid(), match.routine.options().volatility()),
                match.arguments(coercions),
                match.result());
    }

    /**
     * The call of a built-in function, if one fits at least as well. Those come first on the search
     * path.
     */
    private static @Nullable Expr betterBuiltIn(
            RoutineMatch match, List<Expr> values, Function<List<Expr>, Expr> builtIn) {
        Expr rival;
        try {
            rival = builtIn.apply(values);
        } catch (SqlException doesNotFit) {
            return null;
        }
        if (!(rival instanceof Expr.Call call) || call.function().parameters().isEmpty()) {
            return rival;
        }
        long exact =
                IntStream.range(0, values.size())
                        .filter(i -> isExact(values.get(i).type(), call.function().parameter(i)))
                        .count();
        boolean prefersText =
                IntStream.range(0, values.size())
                        .anyMatch(
                                i ->
                                        values.get(i).type().equals(SqlType.UNKNOWN)
                                                && match.declared(i).kind().isText()
                                                && !call.function().parameter(i).kind().isText());
        int own = score(match, values, RoutineBinder::isExact);
        return exact > own || (exact == own && !prefersText) ? rival : null;
    }

    private static RoutineMatch requireFunction(
            @Nullable RoutineMatch match, String name, CallArguments arguments) {
        if (match == null) {
            throw missing("function", name, arguments);
        }
        if (match.routine.kind() == RoutineDef.Kind.PROCEDURE) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error(arguments.describe(name) + " is a procedure")
                    .withHint("To call a procedure, use CALL.");
        }
        return match;
    }

    private static SqlException missing(String kind, String name, CallArguments arguments) {
        return SqlState.UNDEFINED_FUNCTION
                .error(kind + " " + arguments.describe(name) + " does not exist")
                .withName(Name.ofCall(name).name())
                .withHint("You might need to add explicit type casts.");
    }

    private static boolean isExact(SqlType given, SqlType wanted) {
        return !given.equals(SqlType.UNKNOWN) && given.unbounded().equals(wanted.unbounded());
    }

    private static boolean wantSameTypes(RoutineMatch one, RoutineMatch other, int count) {
        return IntStream.range(0, count).allMatch(i -> one.declared(i).equals(other.declared(i)));
    }

    private static void keepBest(
            List<RoutineMatch> matches, List<Expr> values, BiPredicate<SqlType, SqlType> test) {
        int top = matches.stream().mapToInt(match -> score(match, values, test)).max().orElse(0);
        matches.removeIf(match -> score(match, values, test) < top);
    }

    private static int score(
            RoutineMatch match, List<Expr> values, BiPredicate<SqlType, SqlType> test) {
        return (int)
                IntStream.range(0, values.size())
                        .filter(i -> test.test(values.get(i).type(), match.declared(i)))
                        .count();
    }
}
