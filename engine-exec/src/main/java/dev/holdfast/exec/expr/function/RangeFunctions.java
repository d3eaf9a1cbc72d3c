package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Range;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Constructors, operators and functions of the range types. */
public final class RangeFunctions {
    private static final Map<String, String> RELATIONS =
            Map.of(
                    "&&",
                    "overlaps",
                    "@>",
                    "contains",
                    "<@",
                    "isWithin",
                    "<<",
                    "isBefore",
                    ">>",
                    "isAfter",
                    "&<",
                    "endsNoLater",
                    "&>",
                    "startsNoEarlier",
                    "-|-",
                    "isAdjacent");
    private static final Map<String, String> COMBINATIONS =
            Map.of("+", "union", "*", "intersection", "-", "difference", "range_merge", "span");
    private static final Map<String, String> PROPERTIES =
            Map.of(
                    "isempty",
                    "isEmpty",
                    "lower_inc",
                    "includesLower",
                    "upper_inc",
                    "includesUpper",
                    "lower_inf",
                    "lacksLower",
                    "upper_inf",
                    "lacksUpper");

    private RangeFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        for (TypeKind kind : TypeKind.values()) {
            if (kind.isRange()) {
                define(family, kind.shortName(), SqlType.of(kind).element().kind().shortName());
            }
        }
    }

    private static void define(BuiltInFunctions.Family family, String range, String element) {
        String pair = "(" + range + "," + range + ") ";
        RELATIONS.forEach((name, method) -> family.immutable(name + pair + "bool", method));
        COMBINATIONS.forEach((name, method) -> family.immutable(name + pair + range, method));
        PROPERTIES.forEach(
                (name, method) -> family.immutable(name + "(" + range + ") bool", method));
        family.immutable(range + "(" + element + "," + element + ") " + range, "construct");
        family.immutable(range + "(" + element + "," + element + ",text) " + range, "construct");
        family.immutable("@>(" + range + "," + element + ") bool", "holds");
        family.immutable("<@(" + element + "," + range + ") bool", "isHeldBy");
        family.immutable("lower(" + range + ") " + element, "lower");
        family.immutable("upper(" + range + ") " + element, "upper");
    }

    public static Object construct(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        Object given = arguments.length == 2 ? "[)" : arguments[2];
        if (!(given instanceof String flags)) {
            throw SqlState.DATA_EXCEPTION.error(
                    "range constructor flags argument must not be null");
        }
        if (flags.length() != 2
                || "[(".indexOf(flags.charAt(0)) < 0
                || "])".indexOf(flags.charAt(1)) < 0) {
            throw SqlState.SYNTAX_ERROR
                    .error("invalid range bound flags")
                    .withHint("Valid values are \"[]\", \"[)\", \"(]\", and \"()\".");
        }
        return Range.of(
                call.type().kind(),
                arguments[0],
                flags.charAt(0) == '[',
                arguments[1],
                flags.charAt(1) == ']');
    }

    public static boolean overlaps(Range left, Range right) {
        return left.overlaps(right);
    }

    public static boolean contains(Range left, Range right) {
        return left.contains(right);
    }

    public static boolean isWithin(Range left, Range right) {
        return right.contains(left);
    }

    public static boolean isBefore(Range left, Range right) {
        return neitherEmpty(left, right) && left.upper().compareTo(right.lower()) <= 0;
    }

    public static boolean isAfter(Range later, Range earlier) {
        return isBefore(earlier, later);
    }

    public static boolean endsNoLater(Range left, Range right) {
        return neitherEmpty(left, right) && left.upper().compareTo(right.upper()) <= 0;
    }

    public static boolean startsNoEarlier(Range left, Range right) {
        return neitherEmpty(left, right) && left.lower().compareTo(right.lower()) >= 0;
    }

    public static boolean isAdjacent(Range left, Range right) {
        return neitherEmpty(left, right)
                && (left.upper().compareTo(right.lower()) == 0
                        || right.upper().compareTo(left.lower()) == 0);
    }

    public static Range union(Range left, Range right) {
        if (neitherEmpty(left, right) && !left.overlaps(right) && !isAdjacent(left, right)) {
            throw SqlState.DATA_EXCEPTION.error("result of range union would not be contiguous");
        }
        return span(left, right);
    }

    public static Range span(Range left, Range right) {
        if (!neitherEmpty(left, right)) {
            return left.isEmpty() ? right : left;
        }
        return new Range(
                left.lower().compareTo(right.lower()) < 0 ? left.lower() : right.lower(),
                left.upper().compareTo(right.upper()) > 0 ? left.upper() : right.upper());
    }

    public static Range intersection(Range left, Range right) {
        if (!left.overlaps(right)) {
            return Range.EMPTY;
        }
        return new Range(
                left.lower().compareTo(right.lower()) >= 0 ? left.lower() : right.lower(),
                left.upper().compareTo(right.upper()) <= 0 ? left.upper() : right.upper());
    }

    public static Range difference(Range left, Range right) {
        if (!left.overlaps(right)) {
            return left;
        }
        boolean keepsStart = left.lower().compareTo(right.lower()) < 0;
        boolean keepsEnd = left.upper().compareTo(right.upper()) > 0;
        if (keepsStart && keepsEnd) {
            throw SqlState.DATA_EXCEPTION.error(
                    "result of range difference would not be contiguous");
        }
        return keepsStart
                ? new Range(left.lower(), right.lower().flipped())
                : keepsEnd ? new Range(right.upper().flipped(), left.upper()) : Range.EMPTY;
    }

    public static boolean holds(Range range, Object value) {
        return range.contains(
                new Range(new Range.Bound(value, true, true), new Range.Bound(value, true, false)));
    }

    public static boolean isHeldBy(Object value, Range range) {
        return holds(range, value);
    }

    public static @Nullable Object lower(Range range) {
        return range.lower().value();
    }

    public static @Nullable Object upper(Range range) {
        return range.upper().value();
    }

    public static boolean isEmpty(Range range) {
        return range.isEmpty();
    }

    public static boolean includesLower(Range range) {
        return range.lower().inclusive();
    }

    public static boolean includesUpper(Range range) {
        return range.upper().inclusive();
    }

    public static boolean lacksLower(Range range) {
        return !range.isEmpty() && range.lower().value() == null;
    }

    public static boolean lacksUpper(Range range) {
        return !range.isEmpty() && range.upper().value() == null;
    }

    private static boolean neitherEmpty(Range left, Range right) {
        return !left.isEmpty() && !right.isEmpty();
    }
}
