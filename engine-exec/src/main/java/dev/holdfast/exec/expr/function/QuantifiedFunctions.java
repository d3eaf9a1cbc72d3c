package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.memory.Slice;
import dev.holdfast.core.type.HeapLimit;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import dev.holdfast.core.type.ValueSet;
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
        return arguments[1] instanceof List<?> array ? search(call, arguments[0], array) : null;
    }

    /**
     * Whether it is one of these functions, over an array that need not be computed for each row.
     */
    public static boolean hasFixedArray(Expr.Call call) {
        String name = call.function().name();
        return (name.endsWith(" ANY") || name.endsWith(" ALL"))
                && FixedArray.isFixed(call.arguments().get(1));
    }

    public static @Nullable Object overFixedArray(
            EvalContext context, Expr.Call call, @Nullable Object value) {
        FixedArray array = context.fixedArray(call.arguments().get(1));
        List<@Nullable Object> elements = array.elements();
        String name = call.function().name();
        if (elements == null || name.startsWith("~")) {
            return elements == null ? null : search(call, value, elements);
        }
        boolean any = name.equals("= ANY");
        if (!any && !name.equals("<> ALL")) {
            return search(call, value, array.extremes());
        }
        ValueSet set = array.set();
        if (set == null || elements.isEmpty()) {
            return search(call, value, elements);
        }
        boolean found = value != null && set.contains(value);
        return (!found && (value == null || set.hasNull())) ? null : Boolean.valueOf(found == any);
    }

    private static @Nullable Boolean search(Expr.Call call, @Nullable Object value, List<?> array) {
        String name = call.function().name();
        BiPredicate<Object, Object> test =
                test(name.substring(0, name.indexOf(' ')), call.arguments().get(0).type());
        boolean all = name.endsWith("ALL");
        boolean unknown = false;
        int count = 0;
        for (Object element : array) {
            HeapLimit.built(count++);
            LongArguments.check(value);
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
