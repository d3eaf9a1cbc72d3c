package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.expr.FunctionRegistry;
import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineOptions;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.system.BuiltInRoutine;
import dev.holdfast.catalog.system.Oids;
import dev.holdfast.catalog.text.RoutineText;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.function.ObjectNameFunctions;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The rows of {@code pg_proc}, and of the other relations about functions and operators. */
final class RoutineRows {
    private static final Pattern OPERATOR = Pattern.compile("[-+*/<>=~!@#%^&|`?]+");

    private RoutineRows() {}

    static void routines(Rows rows) {
        for (BuiltInRoutine routine : BuiltInRoutine.all(rows.catalog())) {
            List<Integer> parameters = routine.parameters();
            rows.add()
                    .set("oid", routine.oid())
                    .set("proname", routine.name())
                    .set("pronamespace", Oids.SYSTEM_SCHEMA)
                    .set("proowner", Oids.OWNER)
                    .set("prolang", Oids.LANGUAGES.get("internal"))
                    .set("procost", 1)
                    .set("prorows", routine.returnsSet() ? RoutineOptions.DEFAULT.rows() : 0)
                    .set(
                            "provariadic",
                            routine.variadic() ? parameters.get(parameters.size() - 1) : 0)
                    .set("prokind", routine.kind())
                    .set("proretset", routine.returnsSet())
                    .set("provolatile", initial(routine.volatility().name()))
                    .set("proparallel", "s")
                    .set("pronargs", parameters.size())
                    .set("prorettype", routine.result())
                    .set("proargtypes", parameters)
                    .set("prosrc", routine.name());
        }
        rows.catalog().all(RoutineDef.class).forEach(routine -> routine(rows, routine));
    }

    private static void routine(Rows rows, RoutineDef routine) {
        RoutineOptions options = routine.options();
        List<RoutineDef.Parameter> all = routine.parameters();
        List<String> defaults =
                all.stream()
                        .map(parameter -> RoutineText.defaultOf(rows.catalog(), parameter))
                        .filter(Objects::nonNull)
                        .toList();
        Row row =
                rows.add()
                        .set("oid", routine.oid())
                        .set("proname", routine.name())
                        .set("pronamespace", Oids.schemaOf(rows.catalog(), routine))
                        .set("proowner", Oids.OWNER)
                        .set("prolang", Oids.LANGUAGES.get(routine.body().language()))
                        .set("procost", options.cost())
                        .set("prorows", routine.returnsSet() ? options.rows() : 0)
                        .set("prokind", initial(routine.kind().name()))
                        .set("prosecdef", options.securityDefiner())
                        .set("proleakproof", options.leakproof())
                        .set("proisstrict", options.strict())
                        .set("proretset", routine.returnsSet())
                        .set("provolatile", initial(options.volatility().name()))
                        .set("proparallel", initial(options.parallel()))
                        .set("pronargs", routine.inputs().size())
                        .set("pronargdefaults", defaults.size())
                        .set("prorettype", routine.result().oid())
                        .set("proargtypes", routine.inputOids())
                        .set(
                                "proargdefaults",
                                defaults.isEmpty() ? null : String.join(", ", defaults))
                        .set("prosrc", source(routine))
                        .set(
                                "prosqlbody",
                                routine.body() instanceof RoutineBody.Standard body
                                        ? body.source().text()
                                        : null)
                        .set(
                                "proconfig",
                                options.settings().isEmpty()
                                        ? null
                                        : options.settings().stream()
                                                .map(
                                                        setting ->
                                                                setting.name()
                                                                        + "="
                                                                        + setting.value())
                                                .toList());
        if (all.stream().anyMatch(parameter -> parameter.mode() != RoutineDef.Mode.IN)) {
            row.set(
                            "proallargtypes",
                            all.stream().map(parameter -> parameter.type().oid()).toList())
                    .set(
                            "proargmodes",
                            all.stream()
                                    .map(
                                            parameter ->
                                                    parameter.mode() == RoutineDef.Mode.INOUT
                                                            ? "b"
                                                            : initial(parameter.mode().name()))
                                    .toList());
        }
        if (all.stream().anyMatch(parameter -> !parameter.name().isEmpty())) {
            row.set("proargnames", all.stream().map(RoutineDef.Parameter::name).toList());
        }
        for (RoutineDef.Parameter parameter : all) {
            if (parameter.mode() == RoutineDef.Mode.VARIADIC) {
                SqlType array = parameter.type().type();
                row.set(
                        "provariadic",
                        array.isArray()
                                ? array.element().oid()
                                : RoutineType.of(RoutineType.Pseudo.ANYELEMENT).oid());
            }
        }
    }

    /** Those that users defined. */
    static void aggregates(Rows rows) {
        for (RoutineDef routine : rows.catalog().all(RoutineDef.class)) {
            if (routine.body() instanceof RoutineBody.Fold fold) {
                rows.add()
                        .set("aggfnoid", routine.oid())
                        .set("aggkind", "n")
                        .set("aggtransfn", step(rows, fold.transition()))
                        .set("aggfinalfn", step(rows, fold.finish()))
                        .set("aggfinalextra", fold.finishTakesArguments())
                        .set("aggfinalmodify", "r")
                        .set("aggmfinalmodify", "r")
                        .set("aggtranstype", fold.state().oid())
                        .set("agginitval", fold.initial());
            }
        }
    }

    private static Object step(Rows rows, RoutineBody.@Nullable Step step) {
        if (step == null || step.oid() != 0) {
            return step == null ? 0 : step.oid();
        }
        return new RankedLabel(
                BuiltInRoutine.named(rows.catalog(), step.builtIn()).stream()
                        .mapToInt(BuiltInRoutine::oid)
                        .findFirst()
                        .orElse(0),
                step.builtIn());
    }

    static void operators(Rows rows) {
        for (SqlType type : TypeRows.builtIn()) {
            for (String symbol :
                    type.isComparable()
                            ? List.of("=", "<>", "<", "<=", ">", ">=")
                            : List.<String>of()) {
                operator(rows, symbol, List.of(type.oid(), type.oid()), SqlType.BOOLEAN.oid());
            }
        }
        FunctionRegistry functions = rows.catalog().functions();
        for (String name : new TreeSet<>(functions.names())) {
            for (SqlFunction function :
                    OPERATOR.matcher(name).matches()
                            ? functions.named(name)
                            : List.<SqlFunction>of()) {
                operator(
                        rows,
                        name,
                        function.parameters().stream()
                                .map(type -> BuiltInRoutine.oidIn(function, type))
                                .toList(),
                        BuiltInRoutine.oidIn(function, function.result()));
            }
        }
    }

    private static void operator(Rows rows, String symbol, List<Integer> operands, int result) {
        rows.add()
                .set("oid", rows.list().size())
                .set("oprname", symbol)
                .set("oprnamespace", Oids.SYSTEM_SCHEMA)
                .set("oprowner", Oids.OWNER)
                .set("oprkind", operands.size() == 1 ? "l" : "b")
                .set("oprcanhash", symbol.equals("="))
                .set("oprleft", operands.size() == 1 ? 0 : operands.get(0))
                .set("oprright", operands.get(operands.size() - 1))
                .set("oprresult", result);
    }

    static void languages(Rows rows) {
        new TreeMap<>(Oids.LANGUAGES)
                .forEach(
                        (name, oid) ->
                                rows.add()
                                        .set("oid", oid)
                                        .set("lanname", name)
                                        .set("lanowner", Oids.OWNER)
                                        .set("lanispl", name.equals(RoutineBody.PLPGSQL))
                                        .set(
                                                "lanplcallfoid",
                                                name.equals(RoutineBody.PLPGSQL)
                                                        ? BuiltInRoutine.named(
                                                                        rows.catalog(),
                                                                        BuiltInRoutine.CALL_HANDLER)
                                                                .get(0)
                                                                .oid()
                                                        : 0)
                                        .set("lanpltrusted", !name.equals("internal")));
    }

    /** The name that tells a routine from its overloads in {@code information_schema}. */
    static QualifiedName specificName(RoutineDef routine) {
        return routine.qualifiedName()
                .sibling(ObjectNameFunctions.withOid(routine.name(), routine.oid()));
    }

    static void standard(Rows rows) {
        for (RoutineDef routine : rows.catalog().all(RoutineDef.class)) {
            Row row =
                    rows.add()
                            .name("specific", specificName(routine))
                            .name("routine", routine)
                            .set(
                                    "routine_type",
                                    routine.kind() == RoutineDef.Kind.AGGREGATE
                                            ? null
                                            : routine.kind().name())
                            .set(
                                    "routine_body",
                                    routine.body().language().equals(RoutineBody.SQL)
                                            ? "SQL"
                                            : "EXTERNAL")
                            .set("routine_definition", source(routine))
                            .set(
                                    "external_language",
                                    routine.body().language().toUpperCase(Locale.ROOT))
                            .set("parameter_style", "GENERAL")
                            .set(
                                    "is_deterministic",
                                    routine.options().volatility()
                                            == SqlFunction.Volatility.IMMUTABLE)
                            .set("sql_data_access", "MODIFIES")
                            .set("schema_level_routine", true)
                            .set("max_dynamic_result_sets", 0)
                            .set(
                                    "security_type",
                                    routine.options().securityDefiner() ? "DEFINER" : "INVOKER")
                            .set("as_locator", false)
                            .set("is_udt_dependent", false);
            if (routine.kind() != RoutineDef.Kind.PROCEDURE) {
                StandardTypes.name(rows, row, routine.result().oid(), "type_udt")
                        .set("dtd_identifier", 0)
                        .set("is_null_call", routine.options().strict());
            }
        }
    }

    static void parameters(Rows rows) {
        for (RoutineDef routine : rows.catalog().all(RoutineDef.class)) {
            int position = 0;
            for (RoutineDef.Parameter parameter : routine.parameters()) {
                position++;
                StandardTypes.name(rows, rows.add(), parameter.type().oid(), "udt")
                        .name("specific", specificName(routine))
                        .set("ordinal_position", position)
                        .set(
                                "parameter_mode",
                                (parameter.mode().isInput() ? "IN" : "")
                                        + (parameter.mode().isOutput() ? "OUT" : ""))
                        .set("is_result", false)
                        .set("as_locator", false)
                        .set("parameter_name", parameter.name().isEmpty() ? null : parameter.name())
                        .set("dtd_identifier", position)
                        .set("parameter_default", RoutineText.defaultOf(rows.catalog(), parameter));
            }
        }
    }

    private static String source(RoutineDef routine) {
        return routine.body() instanceof RoutineBody.Quoted quoted
                ? quoted.text()
                : routine.kind() == RoutineDef.Kind.AGGREGATE ? "aggregate_dummy" : "";
    }

    private static String initial(String word) {
        return word.substring(0, 1).toLowerCase(Locale.ROOT);
    }
}
