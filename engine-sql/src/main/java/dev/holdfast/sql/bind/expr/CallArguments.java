package dev.holdfast.sql.bind.expr;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.scope.BindContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * The bound arguments of a call.
 *
 * @param names for each value its name, which is empty if it is given by position
 * @param variadic whether the last is the whole array for a VARIADIC parameter
 */
public record CallArguments(List<Expr> values, List<String> names, boolean variadic) {
    private static final List<String> INTERVAL_PARTS =
            List.of("years", "months", "weeks", "days", "hours", "mins", "secs");
    private static final List<String> PATH_PARAMETERS = List.of("target", "path", "vars", "silent");

    public static CallArguments of(List<Expr> values) {
        return new CallArguments(values, Collections.nCopies(values.size(), ""), false);
    }

    public static CallArguments bind(Syntax.Call call, ExpressionBinder binder) {
        List<Expr> values = new ArrayList<>();
        List<String> names = new ArrayList<>();
        boolean variadic = false;
        for (Syntax argument : call.arguments()) {
            String name = argument instanceof Syntax.NamedArgument named ? named.name() : "";
            Syntax value =
                    argument instanceof Syntax.NamedArgument named ? named.value() : argument;
            if (variadic) {
                throw SqlState.SYNTAX_ERROR.error("VARIADIC must be the last argument");
            }
            if (name.isEmpty() ? !names.stream().allMatch(String::isEmpty) : names.contains(name)) {
                throw SqlState.SYNTAX_ERROR.error(
                        name.isEmpty()
                                ? "positional argument cannot follow named argument"
                                : "argument name \"" + name + "\" used more than once");
            }
            variadic = value instanceof Syntax.VariadicArgument;
            Expr bound =
                    binder.bind(
                            value instanceof Syntax.VariadicArgument whole ? whole.array() : value);
            if (isPassed(bound)) {
                names.add(name);
                values.add(bound);
            }
        }
        return new CallArguments(List.copyOf(values), List.copyOf(names), variadic);
    }

    /** A parameter that is declared void only holds the place of an output. */
    static boolean isPassed(Expr argument) {
        return !argument.type().equals(BindContext.VOID_PARAMETER);
    }

    /** The values by position, as a built-in function takes them. Null if it cannot take these. */
    public @Nullable List<Expr> forBuiltIn(String function) {
        if (function.startsWith("jsonb_path_")) {
            return completed(
                    PATH_PARAMETERS,
                    Arrays.asList(
                            null,
                            null,
                            new Expr.Constant(SqlType.JSONB, "{}"),
                            Expr.Constant.FALSE));
        } else if (!variadic && names.stream().allMatch(String::isEmpty)) {
            return values;
        }
        List<String> parameters = parameterNames(function, values.size());
        if (!parameters.isEmpty()) {
            return completed(parameters, Collections.nCopies(parameters.size(), null));
        }
        return function.equals("make_interval")
                ? completed(
                        INTERVAL_PARTS,
                        Collections.nCopies(
                                INTERVAL_PARTS.size(), new Expr.Constant(SqlType.INTEGER, 0)))
                : null;
    }

    /**
     * The names of a built-in function's parameters, in its version that has so many. Empty if they
     * have none.
     */
    private List<String> parameterNames(String function, int count) {
        String all =
                switch (function) {
                    case "jsonb_set" -> "jsonb_in path replacement create_if_missing";
                    case "jsonb_insert" -> "jsonb_in path replacement insert_after";
                    case "json_strip_nulls", "jsonb_strip_nulls" -> "target strip_in_arrays";
                    case "make_date" -> "year month day";
                    case "make_time" -> "hour min sec";
                    case "make_timestamp", "make_timestamptz" ->
                            "year month mday hour min sec timezone";
                    case "regexp_replace" ->
                            "string pattern replacement"
                                    + (count == 4 && names.contains("flags")
                                            ? " flags"
                                            : " start N flags");
                    case "regexp_like",
                            "regexp_match",
                            "regexp_matches",
                            "regexp_split_to_array",
                            "regexp_split_to_table" ->
                            "string pattern flags";
                    case "regexp_count" -> "string pattern start flags";
                    case "regexp_instr" -> "string pattern start N endoption flags subexpr";
                    case "regexp_substr" -> "string pattern start N flags subexpr";
                    case "array_sort" -> "array descending nulls_first";
                    default -> null;
                };
        return all == null ? List.of() : Arrays.stream(all.split(" ", -1)).limit(count).toList();
    }

    /** A parameter whose default is null has none. */
    private @Nullable List<Expr> completed(List<String> parameters, List<@Nullable Expr> defaults) {
        if (variadic || values.size() > parameters.size()) {
            return null;
        }
        List<Expr> parts = new ArrayList<>(defaults);
        for (int i = 0; i < values.size(); i++) {
            int place = names.get(i).isEmpty() ? i : parameters.indexOf(names.get(i));
            if (place < 0) {
                return null;
            }
            parts.set(place, values.get(i));
        }
        return parts.contains(null) ? null : parts;
    }

    /** Such as {@code area(integer, height => integer)}. */
    public String describe(String routine) {
        StringJoiner text = new StringJoiner(", ", routine + "(", ")");
        for (int i = 0; i < values.size(); i++) {
            text.add(
                    (names.get(i).isEmpty() ? "" : names.get(i) + " => ")
                            + values.get(i).type().unbounded());
        }
        return text.toString();
    }
}
