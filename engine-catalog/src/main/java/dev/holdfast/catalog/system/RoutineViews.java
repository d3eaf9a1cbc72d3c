package dev.holdfast.catalog.system;

import dev.holdfast.catalog.expr.SqlFunction;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineOptions;
import dev.holdfast.catalog.schema.RoutineType;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** The relations of the catalog that list the routines which users have defined. */
final class RoutineViews {
    static final List<SystemView> ALL =
            List.of(
                    view(
                            1255,
                            QualifiedName.SYSTEM,
                            "pg_proc",
                            "oid:int proname pronamespace:int prolang:int procost:float4 prorows:float4 prokind prosecdef:bool proleakproof:bool proisstrict:bool proretset:bool"
                                    + " provolatile proparallel pronargs:int2 pronargdefaults:int2 prorettype:int proargtypes:int[] proargmodes:text[] proargnames:text[] prosrc proconfig:text[]"),
                    view(2612, QualifiedName.SYSTEM, "pg_language", "oid:int lanname"),
                    view(
                            13_050,
                            QualifiedName.INFORMATION,
                            "routines",
                            "specific_catalog specific_schema specific_name routine_catalog routine_schema routine_name routine_type data_type type_udt_name routine_body"
                                    + " routine_definition external_language is_deterministic is_null_call security_type"),
                    view(
                            13_051,
                            QualifiedName.INFORMATION,
                            "parameters",
                            "specific_catalog specific_schema specific_name ordinal_position:int parameter_mode parameter_name data_type udt_name"));

    private static final Map<String, Integer> LANGUAGES =
            Map.of("internal", 12, RoutineBody.SQL, 14, RoutineBody.PLPGSQL, 13_100);

    private RoutineViews() {}

    private static SystemView view(int oid, String schema, String name, String columns) {
        return new SystemView(
                oid, new QualifiedName(schema, name), SystemColumns.of(columns), new Rows(name));
    }

    /** One class for all, since every database makes these as it opens. */
    private record Rows(String relation) implements SystemView.Source {
        @Override
        public void write(Catalog catalog, SystemView.Sink rows) {
            if (relation.equals("pg_language")) {
                new TreeMap<>(LANGUAGES).forEach((name, oid) -> rows.add(oid, name));
                return;
            }
            for (RoutineDef routine : catalog.all(RoutineDef.class)) {
                switch (relation) {
                    case "pg_proc" -> procedure(catalog, routine, rows);
                    case "routines" -> routine(routine, rows);
                    default -> parameters(routine, rows);
                }
            }
        }
    }

    private static void procedure(Catalog catalog, RoutineDef routine, SystemView.Sink rows) {
        RoutineOptions options = routine.options();
        List<RoutineDef.Parameter> all = routine.parameters();
        rows.add(
                routine.oid(),
                routine.name(),
                PgCatalog.schemaOid(catalog, routine),
                LANGUAGES.get(routine.body().language()),
                (float) options.cost(),
                routine.returnsSet() ? (float) options.rows() : 0f,
                initial(routine.kind().name()),
                options.securityDefiner(),
                options.leakproof(),
                options.strict(),
                routine.returnsSet(),
                initial(options.volatility().name()),
                initial(options.parallel()),
                routine.inputs().size(),
                (int) all.stream().filter(parameter -> parameter.defaultValue() != null).count(),
                routine.result().oid(),
                routine.inputOids(),
                all.stream().allMatch(parameter -> parameter.mode() == RoutineDef.Mode.IN)
                        ? null
                        : all.stream()
                                .map(
                                        parameter ->
                                                parameter.mode() == RoutineDef.Mode.INOUT
                                                        ? "b"
                                                        : initial(parameter.mode().name()))
                                .toList(),
                all.stream().allMatch(parameter -> parameter.name().isEmpty())
                        ? null
                        : all.stream().map(RoutineDef.Parameter::name).toList(),
                source(routine),
                options.settings().isEmpty()
                        ? null
                        : options.settings().stream()
                                .map(setting -> setting.name() + "=" + setting.value())
                                .toList());
    }

    private static void routine(RoutineDef routine, SystemView.Sink rows) {
        String schema = routine.qualifiedName().schema();
        boolean procedure = routine.kind() == RoutineDef.Kind.PROCEDURE;
        rows.add(
                InformationSchema.DATABASE,
                schema,
                specificName(routine),
                InformationSchema.DATABASE,
                schema,
                routine.name(),
                routine.kind() == RoutineDef.Kind.AGGREGATE ? null : routine.kind().name(),
                procedure ? null : dataType(routine.result()),
                procedure ? null : shortName(routine.result()),
                routine.body().language().equals(RoutineBody.SQL) ? "SQL" : "EXTERNAL",
                source(routine),
                routine.body().language().toUpperCase(Locale.ROOT),
                routine.options().volatility() == SqlFunction.Volatility.IMMUTABLE ? "YES" : "NO",
                procedure ? null : routine.options().strict() ? "YES" : "NO",
                routine.options().securityDefiner() ? "DEFINER" : "INVOKER");
    }

    private static void parameters(RoutineDef routine, SystemView.Sink rows) {
        int position = 0;
        for (RoutineDef.Parameter parameter : routine.parameters()) {
            rows.add(
                    InformationSchema.DATABASE,
                    routine.qualifiedName().schema(),
                    specificName(routine),
                    ++position,
                    (parameter.mode().isInput() ? "IN" : "")
                            + (parameter.mode().isOutput() ? "OUT" : ""),
                    parameter.name().isEmpty() ? null : parameter.name(),
                    dataType(parameter.type()),
                    shortName(parameter.type()));
        }
    }

    private static String specificName(RoutineDef routine) {
        return routine.name() + "_" + routine.oid();
    }

    private static String source(RoutineDef routine) {
        return routine.body() instanceof RoutineBody.Quoted quoted
                ? quoted.text()
                : routine.kind() == RoutineDef.Kind.AGGREGATE ? "aggregate_dummy" : "";
    }

    private static String dataType(RoutineType type) {
        return type.type().isArray()
                ? "ARRAY"
                : type.type().userType() != null || type.type().domain() != null
                        ? "USER-DEFINED"
                        : type.toString();
    }

    private static String shortName(RoutineType type) {
        return type.pseudo() != null ? type.toString() : type.type().shortName();
    }

    private static String initial(String word) {
        return word.substring(0, 1).toLowerCase(Locale.ROOT);
    }
}
