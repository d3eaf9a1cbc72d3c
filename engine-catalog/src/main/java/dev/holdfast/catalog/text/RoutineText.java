package dev.holdfast.catalog.text;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineOptions;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a routine as SQL, in the manner of PostgreSQL's {@code pg_get_functiondef}. */
public record RoutineText(Catalog catalog, RoutineDef routine) {
    private static final Pattern LIST_ITEM = Pattern.compile("\"((?:[^\"]|\"\")*)\"|[^\\s,]+");

    /** The statement that creates it. */
    public String create() {
        return create(
                routine.body() instanceof RoutineBody.Standard standard
                        ? standard.source().text()
                        : "");
    }

    /** The same, with other text for a standard body. */
    public String create(String standardBody) {
        String head =
                "CREATE OR REPLACE " + routine.kind() + " " + routine.qualifiedName().toFullSql();
        if (routine.body() instanceof RoutineBody.Fold fold) {
            return head
                    + "("
                    + (routine.parameters().isEmpty() ? "*" : arguments(true))
                    + ") ("
                    + fold(fold)
                    + ")";
        }
        StringJoiner lines = new StringJoiner("\n").add(head + "(" + arguments(true) + ")");
        if (routine.kind() == RoutineDef.Kind.FUNCTION) {
            lines.add(" RETURNS " + result());
        }
        lines.add(" LANGUAGE " + routine.body().language());
        if (!attributes().isEmpty()) {
            lines.add(attributes());
        }
        routine.options()
                .settings()
                .forEach(setting -> lines.add(" SET " + setting.name() + " TO " + value(setting)));
        return lines.add(
                        routine.body() instanceof RoutineBody.Quoted quoted
                                ? "AS " + dollarQuoted(quoted.text())
                                : standardBody)
                .toString();
    }

    public String arguments(boolean withDefaults) {
        return routine.parameters().stream()
                .filter(parameter -> parameter.mode() != RoutineDef.Mode.TABLE)
                .map(
                        parameter -> {
                            boolean plain =
                                    parameter.mode() == RoutineDef.Mode.IN
                                            && routine.kind() != RoutineDef.Kind.PROCEDURE;
                            String value = withDefaults ? defaultOf(catalog, parameter) : null;
                            return (plain ? "" : parameter.mode() + " ")
                                    + declaration(parameter)
                                    + (value == null ? "" : " DEFAULT " + value);
                        })
                .collect(Collectors.joining(", "));
    }

    public static @Nullable String defaultOf(Catalog catalog, RoutineDef.Parameter parameter) {
        Expr value = parameter.defaultValue();
        return value == null
                ? null
                : new ExprText(catalog, String::valueOf, ExprText.Style.EXACT).ofAssigned(value);
    }

    /** What follows RETURNS. */
    public String result() {
        List<RoutineDef.Parameter> outputs = routine.outputs();
        return !outputs.isEmpty() && outputs.get(0).mode() == RoutineDef.Mode.TABLE
                ? outputs.stream()
                        .map(RoutineText::declaration)
                        .collect(Collectors.joining(", ", "TABLE(", ")"))
                : (routine.returnsSet() ? "SETOF " : "") + routine.result();
    }

    private static String declaration(RoutineDef.Parameter parameter) {
        return (parameter.name().isEmpty() ? "" : Names.quote(parameter.name()) + " ")
                + parameter.type();
    }

    private String attributes() {
        RoutineOptions options = routine.options();
        RoutineOptions usual = RoutineOptions.DEFAULT;
        return (options.volatility() == usual.volatility() ? "" : " " + options.volatility())
                + (options.parallel().equals(usual.parallel())
                        ? ""
                        : " PARALLEL " + options.parallel())
                + (options.strict() ? " STRICT" : "")
                + (options.securityDefiner() ? " SECURITY DEFINER" : "")
                + (options.leakproof() ? " LEAKPROOF" : "")
                + (options.cost() == usual.cost()
                        ? ""
                        : " COST " + Literals.plain(SqlType.REAL, (float) options.cost()))
                + (options.rows() == usual.rows()
                        ? ""
                        : " ROWS " + Literals.plain(SqlType.REAL, (float) options.rows()));
    }

    /** Each schema of a search path is a string of its own. */
    private static String value(RoutineOptions.Setting setting) {
        if (!setting.name().equals("search_path") || setting.value().isBlank()) {
            return Literals.quote(setting.value());
        }
        return LIST_ITEM
                .matcher(setting.value())
                .results()
                .map(
                        item ->
                                Literals.quote(
                                        item.group(1) == null
                                                ? item.group()
                                                : item.group(1).replace("\"\"", "\"")))
                .collect(Collectors.joining(", "));
    }

    private String dollarQuoted(String text) {
        StringBuilder tag = new StringBuilder("$").append(routine.kind().word());
        while (text.contains(tag)) {
            tag.append('x');
        }
        return tag + "$" + text + tag + "$";
    }

    private String fold(RoutineBody.Fold fold) {
        return "SFUNC = "
                + name(fold.transition())
                + ", STYPE = "
                + fold.state()
                + (fold.finish() == null ? "" : ", FINALFUNC = " + name(fold.finish()))
                + (fold.finishTakesArguments() ? ", FINALFUNC_EXTRA" : "")
                + (fold.initial() == null ? "" : ", INITCOND = " + Literals.quote(fold.initial()));
    }

    private String name(RoutineBody.Step step) {
        return step.oid() == 0
                ? Names.quote(step.builtIn())
                : catalog.get(step.oid()).qualifiedName().toFullSql();
    }
}
