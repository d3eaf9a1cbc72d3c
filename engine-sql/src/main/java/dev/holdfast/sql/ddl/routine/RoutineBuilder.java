package dev.holdfast.sql.ddl.routine;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineOptions;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.sql.ast.RoutineSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.AggregateBinder;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.DeclaredTypes;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.routine.BodyValidator;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Makes the definition of a routine from its syntax, and refuses a signature that cannot be. */
record RoutineBuilder(BindContext binding) {
    private static final int MAX_INPUTS = 100;

    /** Its OID is 0, and its body is still as if quoted. */
    RoutineDef routine(RoutineSyntax.Create create) {
        String language =
                create.language() != null
                        ? create.language()
                        : create.standard() ? RoutineBody.SQL : null;
        if (language == null) {
            throw invalid("no language specified");
        }
        BodyValidator.requireLanguage(language);
        List<RoutineDef.Parameter> parameters = parameters(create.parameters(), create.kind());
        RoutineDef routine =
                new RoutineDef(
                        0,
                        binding.nameToCreate(create.name()),
                        create.kind(),
                        parameters,
                        result(create, parameters),
                        create.returnsSet(),
                        RoutineOptions.DEFAULT,
                        new RoutineBody.Quoted(language, create.body()));
        requireResolvable(routine.result(), parameters);
        routine.outputs().forEach(output -> requireResolvable(output.type(), parameters));
        boolean trigger =
                routine.returns(RoutineType.Pseudo.TRIGGER)
                        || routine.returns(RoutineType.Pseudo.EVENT_TRIGGER);
        if (language.equals(RoutineBody.SQL) ? trigger : create.standard()) {
            throw invalid(
                    create.standard()
                            ? "inline SQL function body only valid for language SQL"
                            : "SQL functions cannot return type " + routine.result());
        }
        if (trigger && !parameters.isEmpty()) {
            throw invalid("trigger functions cannot have declared arguments")
                    .withHint(
                            "The arguments of the trigger can be accessed through TG_NARGS and TG_ARGV instead.");
        }
        if (create.standard() && routine.isPolymorphic()) {
            throw invalid(
                    "SQL function with unquoted function body cannot have polymorphic arguments");
        }
        return routine.withOptions(options(routine, create.options()));
    }

    /** Its OID is 0. */
    RoutineDef aggregate(RoutineSyntax.CreateAggregate create) {
        List<RoutineDef.Parameter> parameters =
                parameters(create.parameters(), RoutineDef.Kind.AGGREGATE);
        if (parameters.stream()
                .anyMatch(
                        parameter ->
                                parameter.mode().isOutput() || parameter.defaultValue() != null)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "aggregates cannot have output arguments or defaults");
        }
        RoutineType state = DeclaredTypes.inSignature(create.state(), binding);
        requireResolvable(state, parameters);
        List<SqlType> types =
                Stream.concat(Stream.of(state), parameters.stream().map(RoutineDef.Parameter::type))
                        .map(type -> type.in(binding.catalog()).unbounded())
                        .toList();
        AggregateBinder binder = new AggregateBinder(binding);
        RoutineBody.Step finish =
                create.finish() == null
                        ? null
                        : binder.step(
                                create.finish(),
                                create.finishTakesArguments() ? types : types.subList(0, 1));
        RoutineBody.Fold fold =
                new RoutineBody.Fold(
                        state,
                        binder.step(create.transition(), types),
                        finish,
                        create.finishTakesArguments(),
                        create.initial());
        RoutineType result =
                finish != null && binding.catalog().find(finish.oid()) instanceof RoutineDef last
                        ? last.result()
                        : state;
        RoutineOptions options =
                new RoutineOptions(
                        SqlFunction.Volatility.IMMUTABLE,
                        false,
                        List.of(),
                        false,
                        false,
                        RoutineOptions.DEFAULT.parallel(),
                        1,
                        0);
        RoutineDef draft =
                new RoutineDef(
                        0,
                        binding.nameToCreate(create.name()),
                        RoutineDef.Kind.AGGREGATE,
                        parameters,
                        result,
                        false,
                        options,
                        fold);
        if (draft.isPolymorphic()) {
            return draft;
        }
        SqlType bound =
                binder.call(
                                draft,
                                fold,
                                Exprs.columnsOf(types.subList(1, types.size())),
                                types.get(0))
                        .type();
        return new RoutineDef(
                0,
                draft.qualifiedName(),
                draft.kind(),
                parameters,
                RoutineType.of(bound),
                false,
                options,
                fold);
    }

    /** The routine's options with these changed. */
    RoutineOptions options(RoutineDef routine, List<RoutineSyntax.Option> changes) {
        RoutineOptions old = routine.options();
        Map<RoutineSyntax.Attribute, String> given = new EnumMap<>(RoutineSyntax.Attribute.class);
        List<RoutineOptions.Setting> settings = new ArrayList<>(old.settings());
        for (RoutineSyntax.Option change : changes) {
            switch (change.attribute()) {
                case RESET_ALL -> settings.clear();
                case SET, SET_FROM_CURRENT -> set(change, settings);
                default -> {
                    if (routine.kind() == RoutineDef.Kind.PROCEDURE
                            && change.attribute() != RoutineSyntax.Attribute.SECURITY_DEFINER) {
                        throw invalid("invalid attribute in procedure definition");
                    }
                    given.put(change.attribute(), Objects.requireNonNull(change.value()));
                }
            }
        }
        if (given.containsKey(RoutineSyntax.Attribute.ROWS) && !routine.returnsSet()) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "ROWS is not applicable when function does not return a set");
        }
        BiFunction<RoutineSyntax.Attribute, Object, String> value =
                (attribute, present) -> given.getOrDefault(attribute, present.toString());
        return new RoutineOptions(
                SqlFunction.Volatility.valueOf(
                        value.apply(RoutineSyntax.Attribute.VOLATILITY, old.volatility())),
                Boolean.parseBoolean(value.apply(RoutineSyntax.Attribute.STRICT, old.strict())),
                List.copyOf(settings),
                Boolean.parseBoolean(
                        value.apply(
                                RoutineSyntax.Attribute.SECURITY_DEFINER, old.securityDefiner())),
                Boolean.parseBoolean(
                        value.apply(RoutineSyntax.Attribute.LEAKPROOF, old.leakproof())),
                value.apply(RoutineSyntax.Attribute.PARALLEL, old.parallel()),
                Double.parseDouble(value.apply(RoutineSyntax.Attribute.COST, old.cost())),
                Double.parseDouble(value.apply(RoutineSyntax.Attribute.ROWS, old.rows())));
    }

    static SqlException invalid(String message) {
        return SqlState.INVALID_FUNCTION_DEFINITION.error(message);
    }

    private void set(RoutineSyntax.Option change, List<RoutineOptions.Setting> settings) {
        String name = change.name().toLowerCase(Locale.ROOT);
        String value =
                change.attribute() == RoutineSyntax.Attribute.SET
                        ? change.value()
                        : binding.settings().show(name);
        // This refuses an unknown name or a bad value.
        binding.settings().with(name, value);
        settings.removeIf(setting -> setting.name().equals(name));
        if (value != null) {
            settings.add(new RoutineOptions.Setting(name, value));
        }
    }

    private List<RoutineDef.Parameter> parameters(
            List<RoutineSyntax.Parameter> written, RoutineDef.Kind kind) {
        List<RoutineDef.Parameter> parameters = new ArrayList<>();
        for (RoutineSyntax.Parameter each : written) {
            RoutineType type = DeclaredTypes.inSignature(each.type(), binding);
            RoutineDef.Parameter parameter =
                    new RoutineDef.Parameter(
                            each.name(),
                            each.mode(),
                            type,
                            each.defaultValue() == null
                                    ? null
                                    : defaultValue(each.defaultValue(), type));
            if (each.mode() == RoutineDef.Mode.VARIADIC && !type.isArray()) {
                throw invalid("VARIADIC parameter must be an array");
            }
            if (!each.mode().isInput() && each.defaultValue() != null) {
                throw invalid("only input parameters can have default values");
            }
            parameters.forEach(
                    earlier ->
                            requireMayFollow(
                                    earlier, parameter, kind == RoutineDef.Kind.PROCEDURE));
            parameters.add(parameter);
        }
        if (parameters.stream().filter(parameter -> parameter.mode().isInput()).count()
                > MAX_INPUTS) {
            throw SqlState.TOO_MANY_ARGUMENTS.error(
                    "functions cannot have more than " + MAX_INPUTS + " arguments");
        }
        return List.copyOf(parameters);
    }

    private static void requireMayFollow(
            RoutineDef.Parameter earlier, RoutineDef.Parameter later, boolean procedure) {
        boolean takesArgument = later.mode().isInput() || procedure;
        if (takesArgument && earlier.mode() == RoutineDef.Mode.VARIADIC) {
            throw invalid("VARIADIC parameter must be the last input parameter");
        }
        if (takesArgument && earlier.defaultValue() != null && later.defaultValue() == null) {
            throw invalid(
                    "input parameters after one with a default value must also have defaults");
        }
        boolean sameSide =
                (earlier.mode().isInput() && later.mode().isInput())
                        || (earlier.mode().isOutput() && later.mode().isOutput());
        if (sameSide && !later.name().isEmpty() && later.name().equals(earlier.name())) {
            throw invalid("parameter name \"" + later.name() + "\" used more than once");
        }
    }

    private Expr defaultValue(Syntax written, RoutineType type) {
        Expr value =
                ColumnBuilder.storable(
                        new ExpressionBinder(binding, Scope.empty("DEFAULT expression"))
                                .bind(written));
        return type.isPolymorphic()
                ? value
                : new Coercions(binding).argument(value, type.type(), "DEFAULT");
    }

    private RoutineType result(RoutineSyntax.Create create, List<RoutineDef.Parameter> parameters) {
        List<RoutineDef.Parameter> outputs =
                parameters.stream().filter(parameter -> parameter.mode().isOutput()).toList();
        boolean procedure = create.kind() == RoutineDef.Kind.PROCEDURE;
        RoutineType implied =
                outputs.isEmpty()
                        ? (procedure ? RoutineType.of(RoutineType.Pseudo.VOID) : null)
                        : outputs.size() == 1 && !procedure
                                ? outputs.get(0).type()
                                : RoutineType.of(RoutineType.Pseudo.RECORD);
        RoutineType result =
                create.result() == null
                        ? implied
                        : DeclaredTypes.inSignature(create.result(), binding);
        if (result == null) {
            throw invalid("function result type must be specified");
        }
        if (implied != null && implied.oid() != result.oid()) {
            throw invalid("function result type must be " + implied + " because of OUT parameters");
        }
        return result;
    }

    private static void requireResolvable(RoutineType type, List<RoutineDef.Parameter> parameters) {
        if (type.isPolymorphic()
                && parameters.stream()
                        .noneMatch(
                                parameter ->
                                        parameter.mode().isInput()
                                                && parameter.type().isPolymorphic()
                                                && parameter.type().isCompatible()
                                                        == type.isCompatible()
                                                && (!type.isAnyRange()
                                                        || parameter.type().isAnyRange()))) {
            throw invalid("cannot determine result data type")
                    .withDetail(
                            "A result of type "
                                    + type
                                    + " requires a polymorphic input of the same family.");
        }
    }
}
