package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.expr.regex.Regex;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/**
 * Finds the regular expressions that are written into a rule. One that cannot run would fail every
 * row, so the rule is refused instead.
 */
public final class ConstantPatterns {
    private static final Set<String> OPERATORS =
            Set.of("~", "~*", "~ ANY", "~ ALL", "~* ANY", "~* ALL", "substring");

    private ConstantPatterns() {}

    public static void requireRunnable(Expr expr) {
        expr.children().forEach(ConstantPatterns::requireRunnable);
        if (!(expr instanceof Expr.Call call) || call.arguments().size() < 2) {
            return;
        }
        String name = call.function().name();
        List<Expr> arguments = call.arguments();
        if (call.function().signature().equals("substring(text,text,text)")) {
            for (String escape : texts(arguments.get(2))) {
                texts(arguments.get(1))
                        .forEach(
                                pattern ->
                                        Regex.of(
                                                PatternFunctions.similarToRegex(pattern, escape),
                                                ""));
            }
        } else if (OPERATORS.contains(name) || name.startsWith("regexp_")) {
            boolean replaces = name.equals("regexp_replace");
            int flagsAt = replaces ? 3 : 2;
            while (flagsAt < arguments.size() && arguments.get(flagsAt).type().kind().isInteger()) {
                flagsAt++;
            }
            List<String> flags =
                    name.startsWith("regexp_") && arguments.size() > flagsAt
                            ? texts(arguments.get(flagsAt))
                            : List.of("");
            for (String flag : flags) {
                texts(arguments.get(1))
                        .forEach(
                                pattern ->
                                        Regex.of(pattern, replaces ? flag.replace("g", "") : flag));
            }
        }
    }

    /**
     * The text that an expression always gives, or the texts of its array. Empty if they are not
     * known.
     */
    private static List<String> texts(Expr expr) {
        SqlType type = expr.type().isArray() ? expr.type().element() : expr.type();
        if (!type.kind().isText() || type.isBounded()) {
            return List.of();
        }
        if (expr instanceof Expr.Constant constant) {
            List<?> values =
                    constant.value() instanceof List<?> array
                            ? array
                            : Collections.singletonList(constant.value());
            return values.stream().filter(Objects::nonNull).map(String.class::cast).toList();
        }
        List<String> parts =
                expr.children().stream().flatMap(child -> texts(child).stream()).toList();
        String name = expr instanceof Expr.Call call ? call.function().name() : "";
        if (expr instanceof Expr.Cast cast) {
            return cast.operand().type().isArray() == cast.type().isArray() ? parts : List.of();
        } else if (name.equals("ARRAY")) {
            return parts;
        } else if (expr.type().isArray() || parts.size() < expr.children().size()) {
            return List.of();
        }
        return switch (name) {
            case "||" -> List.of(String.join("", parts));
            case "similar_to_escape" ->
                    List.of(
                            PatternFunctions.similarToRegex(
                                    parts.get(0), parts.size() > 1 ? parts.get(1) : "\\"));
            default -> List.of();
        };
    }
}
