package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.regex.Matches;
import dev.holdfast.exec.expr.regex.Regex;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The functions that start at some place in a text, and count its matches or take one by its
 * number.
 */
public final class RegexSearches {
    private RegexSearches() {}

    static void define(BuiltInFunctions.Family family) {
        define(family, "regexp_count(text,text", "int4 text", "int4", "count");
        define(family, "regexp_instr(text,text", "int4 int4 int4 text int4", "int4", "position");
        define(family, "regexp_substr(text,text", "int4 int4 text int4", "text", "part");
        for (String rest : List.of("", ",int4", ",int4,text")) {
            family.immutable("regexp_replace(text,text,text,int4" + rest + ") text", "replace");
        }
    }

    private static void define(
            BuiltInFunctions.Family family,
            String start,
            String optional,
            String result,
            String method) {
        StringBuilder declaration = new StringBuilder(start);
        for (String type : optional.split(" ", -1)) {
            family.immutable(declaration.append(',').append(type) + ") " + result, method);
        }
    }

    public static @Nullable Object count(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (Arrays.asList(values).contains(null)) {
            return null;
        }
        String text = text(values, 0);
        Matches match = Regex.of(text(values, 1), text(values, 3)).matches(text, false);
        int count = 0;
        for (boolean found = findFrom(match, text, number(values, 2, "start", 1));
                found;
                found = RegexFunctions.findNext(match, text)) {
            count++;
        }
        return count;
    }

    public static @Nullable Object position(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (Arrays.asList(values).contains(null)) {
            return null;
        }
        int end = number(values, 4, "endoption", 0);
        if (end > 1) {
            throw invalid("endoption", end);
        }
        int group = number(values, 6, "subexpr", 0);
        Matches match = numbered(values, text(values, 5), group);
        if (match == null || group(match, group) == null) {
            return 0;
        }
        int part = Math.min(group, match.groupCount());
        return text(values, 0).codePointCount(0, end == 1 ? match.end(part) : match.start(part))
                + 1;
    }

    public static @Nullable Object part(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (Arrays.asList(values).contains(null)) {
            return null;
        }
        int group = number(values, 5, "subexpr", 0);
        Matches match = numbered(values, text(values, 4), group);
        return match == null ? null : group(match, group);
    }

    public static @Nullable Object replace(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (Arrays.asList(values).contains(null)) {
            return null;
        }
        return RegexFunctions.replace(
                text(values, 0),
                text(values, 1),
                text(values, 2),
                number(values, 3, "start", 1),
                values.length > 4 ? number(values, 4, "n", 0) : 1,
                text(values, 5));
    }

    /** {@code start} counts characters from 1. */
    static boolean findFrom(Matches match, String text, int start) {
        return (start == 1 || start - 1 <= text.codePointCount(0, text.length()))
                && match.find(text.offsetByCodePoints(0, start - 1));
    }

    /** The match that the third and fourth arguments choose. */
    private static @Nullable Matches numbered(@Nullable Object[] values, String flags, int group) {
        String text = text(values, 0);
        int number = number(values, 3, "n", 1);
        Matches match = Regex.of(text(values, 1), flags).matches(text, group > 0);
        boolean found = findFrom(match, text, number(values, 2, "start", 1));
        for (int i = 1; found && i < number; i++) {
            found = RegexFunctions.findNext(match, text);
        }
        return found ? match : null;
    }

    /** A pattern without groups counts as its own first group. */
    private static @Nullable String group(Matches match, int number) {
        return number > Math.max(1, match.groupCount())
                ? null
                : match.group(Math.min(number, match.groupCount()));
    }

    private static String text(@Nullable Object[] values, int place) {
        return place < values.length && values[place] instanceof String text ? text : "";
    }

    /** The least value is also the default. */
    private static int number(@Nullable Object[] values, int place, String name, int least) {
        int number =
                place < values.length && values[place] instanceof Integer given ? given : least;
        if (number < least) {
            throw invalid(name, number);
        }
        return number;
    }

    private static SqlException invalid(String name, int value) {
        return SqlState.INVALID_PARAMETER_VALUE.error(
                "invalid value for parameter \"" + name + "\": " + value);
    }
}
