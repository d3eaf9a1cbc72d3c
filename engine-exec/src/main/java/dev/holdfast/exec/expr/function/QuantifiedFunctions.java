package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * {@code value operator ANY (array)} and ALL. Each is a function with a name such as {@code < ANY}.
 */
public final class QuantifiedFunctions {
    private QuantifiedFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (String quantifier : List.of(" ANY", " ALL")) {
            for (String symbol : List.of("=", "<>", "<", "<=", ">", ">=")) {
                family.immutable(symbol + quantifier + "(any,any[]) bool", "quantify");
            }
            for (String symbol : List.of("~~", "~~*", "~", "~*")) {
                family.immutable(symbol + quantifier + "(text,text[]) bool", "quantify");
            }
        }
    }

    public static @Nullable Object quantify(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        if (!(arguments[1] instanceof List<?> array)) {
            return null;
        }
        String name = call.function().name();
        BiPredicate<Object, Object> test =
                test(name.substring(0, name.indexOf(' ')), call.arguments().get(0).type());
        boolean all = name.endsWith("ALL");
        boolean unknown = false;
        Object value = arguments[0];
        for (Object element : array) {
            if (value == null || element == null) {
                unknown = true;
            } else if (test.test(value, element) != all) {
                return !all;
            }
        }
        return unknown ? null : Boolean.valueOf(all);
    }

    private static BiPredicate<Object, Object> test(String symbol, SqlType type) {
        Comparison comparison = Comparison.ofSymbol(symbol);
        if (comparison != null) {
            return (left, right) -> comparison.holds(ValueOrder.compare(type, left, right));
        }
        return (text, pattern) ->
                switch (symbol) {
                    case "~~" ->
                            PatternFunctions.like(
                                    Slice.of((String) text), Slice.of((String) pattern));
                    case "~~*" ->
                            PatternFunctions.likeAnyCase(
                                    Slice.of((String) text), Slice.of((String) pattern));
                    case "~" -> RegexFunctions.find((String) text, (String) pattern);
                    default -> RegexFunctions.findAnyCase((String) text, (String) pattern);
                };
    }
}
