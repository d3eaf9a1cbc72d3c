package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.function.Implementation;
import dev.holdfast.exec.query.aggregate.UserAggregate;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds the functions of an aggregate that a user defined, for the types of one call. */
public final class AggregateBinder {
    /** PostgreSQL's functions behind the operators, which aggregates often name. */
    private static final Pattern ARITHMETIC =
            Pattern.compile(
                    "(?:int[248]{1,2}|float[48]{1,2}|numeric_|interval_)(pl|add|mul|larger|smaller)");

    private static final Map<String, String> OPERATORS =
            Map.of("pl", "+", "add", "+", "mul", "*", "larger", "greatest", "smaller", "least");
    private static final Map<String, String> OTHERS =
            Map.of(
                    "textcat",
                    "||",
                    "jsonb_concat",
                    "||",
                    "booland_statefunc",
                    "least",
                    "boolor_statefunc",
                    "greatest");

    private final BindContext binding;
    private final Coercions coercions;

    public AggregateBinder(BindContext binding) {
        this.binding = binding;
        this.coercions = new Coercions(binding);
    }

    /** Finds the function of a name that takes these types. A polymorphic type is UNKNOWN. */
    public RoutineBody.Step step(Name name, List<SqlType> types) {
        RoutineMatch match =
                new RoutineBinder(binding)
                        .choose(name.toString(), CallArguments.of(shared(types)), "function");
        if (match != null
                && match.routine.kind() == RoutineDef.Kind.FUNCTION
                && !match.routine.returnsSet()) {
            return new RoutineBody.Step(match.routine.oid(), "");
        }
        if ((name.schema() != null && !name.schema().equals(QualifiedName.SYSTEM))
                || (operator(name.name()) == null
                        && binding.catalog().functions().named(name.name()).isEmpty())) {
            throw Overloads.missing(name.toString(), types);
        }
        return new RoutineBody.Step(0, name.name());
    }

    /** Binds the aggregate's functions, and checks that they fit together. */
    public Expr.Call call(
            RoutineDef aggregate, RoutineBody.Fold fold, List<Expr> arguments, SqlType state) {
        List<SqlType> types =
                Stream.concat(
                                Stream.of(state),
                                arguments.stream().map(argument -> argument.type().unbounded()))
                        .toList();
        List<Expr> values = shared(types);
        Expr transition = apply(fold.transition(), values);
        if (!transition.type().isSameKindAs(state)) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "return type of transition function is not " + state);
        }
        boolean strict = isStrict(fold.transition(), transition);
        if (strict
                && fold.initial() == null
                && (arguments.isEmpty() || !types.get(1).isSameKindAs(state))) {
            throw SqlState.INVALID_FUNCTION_DEFINITION.error(
                    "must not omit initial value when transition function is strict and transition type is not compatible with input type");
        }
        List<Expr> last = new ArrayList<>(values.subList(0, 1));
        types.stream()
                .skip(1)
                .filter(type -> fold.finishTakesArguments())
                .forEach(type -> last.add(new Expr.Constant(type, null)));
        Expr finish = fold.finish() == null ? values.get(0) : apply(fold.finish(), last);
        Expr.Constant initial =
                new Expr.Constant(
                        state,
                        fold.initial() == null
                                ? null
                                : ValueText.parse(state, fold.initial(), binding.zone()));
        SqlType result = finish.type().unbounded();
        SqlFunction function =
                new SqlFunction(
                        aggregate.signature(),
                        aggregate.name(),
                        types.subList(1, types.size()),
                        false,
                        result,
                        SqlFunction.Volatility.IMMUTABLE,
                        new UserAggregate(initial, transition, strict, finish));
        return new Expr.Call(function, arguments, result);
    }

    private static List<Expr> shared(List<SqlType> types) {
        return IntStream.range(0, types.size())
                .<Expr>mapToObj(i -> new Expr.Shared(i, types.get(i)))
                .toList();
    }

    private Expr apply(RoutineBody.Step step, List<Expr> values) {
        if (step.oid() != 0) {
            return new RoutineBinder(binding)
                    .again((RoutineDef) binding.catalog().get(step.oid()), values);
        }
        Overloads overloads = new Overloads(binding.catalog().functions(), coercions);
        String name = Objects.requireNonNullElse(operator(step.builtIn()), step.builtIn());
        return Overloads.isOperator(name)
                ? new Operators(coercions, overloads).apply(name, values)
                : new CallBinder(binding, coercions, overloads).bind(name, values);
    }

    private boolean isStrict(RoutineBody.Step step, Expr applied) {
        if (step.oid() != 0) {
            return ((RoutineDef) binding.catalog().get(step.oid())).options().strict();
        }
        return operator(step.builtIn()) != null
                || (applied instanceof Expr.Call call
                        && !Implementation.of(call.function()).isGeneric());
    }

    private static @Nullable String operator(String function) {
        Matcher arithmetic = ARITHMETIC.matcher(function);
        return arithmetic.matches() ? OPERATORS.get(arithmetic.group(1)) : OTHERS.get(function);
    }
}
