package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.LongNumbers;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.TypeKind;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Exact decimal arithmetic, with PostgreSQL's result scales. */
public final class NumericFunctions {
    private static final int QUOTIENT_DIGITS = 16;
    private static final int MAX_RESULT_SCALE = 1000;

    /**
     * PostgreSQL counts in digits of base 10,000, and the scale of a quotient follows from that.
     */
    private static final int GROUP_DIGITS = 4;

    private NumericFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("+(numeric,numeric) numeric", "add");
        family.immutable("-(numeric,numeric) numeric", "subtract");
        family.immutable("*(numeric,numeric) numeric", "multiply");
        family.immutable("/(numeric,numeric) numeric", "divide");
        family.immutable("%(numeric,numeric) numeric", "remainder");
        family.immutable("mod(numeric,numeric) numeric", "remainder");
        family.immutable("-(numeric) numeric", "negate");
        family.immutable("abs(numeric) numeric", "abs");
        family.immutable("round(numeric) numeric", "round");
        family.immutable("round(numeric,int4) numeric", "round");
        family.immutable("floor(numeric) numeric", "floor");
        family.immutable("ceil(numeric) numeric", "ceil");
        family.immutable("ceiling(numeric) numeric", "ceil");
        family.immutable("@(numeric) numeric", "abs");
        family.immutable("trunc(numeric) numeric", "truncate");
        family.immutable("trunc(numeric,int4) numeric", "truncate");
        family.immutable("sign(numeric) numeric", "sign");
        family.immutable("div(numeric,numeric) numeric", "quotient");
        family.immutable("scale(numeric) int4", "scale");
        family.immutable("min_scale(numeric) int4", "leastScale");
        family.immutable("trim_scale(numeric) numeric", "trimScale");
    }

    /**
     * The result of any call whose method takes a BigDecimal where the argument is NaN. It has the
     * generic form.
     */
    public static @Nullable Object ofNaN(
            EvalContext context, Expr.Call call, @Nullable Object[] arguments) {
        String name = call.function().name();
        if (name.endsWith("scale") && call.type().kind() == TypeKind.INTEGER) {
            return null;
        } else if (call.type().kind() != TypeKind.NUMERIC) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(name + " of NaN is not supported");
        }
        boolean isOne =
                (name.startsWith("pow") || name.equals("^"))
                        && (arguments[0] instanceof BigDecimal base
                                ? base.compareTo(BigDecimal.ONE) == 0
                                : arguments[1] instanceof BigDecimal exponent
                                        && exponent.signum() == 0);
        return isOne ? BigDecimal.ONE : NumericNaN.VALUE;
    }

    public static BigDecimal add(BigDecimal left, BigDecimal right) {
        return Numerics.checked(left.add(right));
    }

    public static BigDecimal subtract(BigDecimal left, BigDecimal right) {
        return Numerics.checked(left.subtract(right));
    }

    public static BigDecimal multiply(BigDecimal left, BigDecimal right) {
        return Numerics.checked(left.multiply(right));
    }

    public static BigDecimal divide(BigDecimal left, BigDecimal right) {
        IntegerFunctions.requireDivisor(right.signum() != 0);
        int weight =
                weight(left) - weight(right) - (leadingGroup(left) <= leadingGroup(right) ? 1 : 0);
        int scale =
                Math.max(
                        QUOTIENT_DIGITS - weight * GROUP_DIGITS,
                        Math.max(left.scale(), right.scale()));
        return Numerics.checked(
                left.divide(right, Math.min(scale, MAX_RESULT_SCALE), RoundingMode.HALF_UP));
    }

    public static BigDecimal remainder(BigDecimal left, BigDecimal right) {
        IntegerFunctions.requireDivisor(right.signum() != 0);
        // BigDecimal's own remainder takes time quadratic in the scale.
        int scale = Math.max(left.scale(), right.scale());
        return new BigDecimal(
                left.movePointRight(scale)
                        .toBigInteger()
                        .remainder(right.movePointRight(scale).toBigInteger()),
                scale);
    }

    public static BigDecimal negate(BigDecimal value) {
        return value.negate();
    }

    public static BigDecimal abs(BigDecimal value) {
        return value.abs();
    }

    public static BigDecimal round(BigDecimal value) {
        return round(value, 0);
    }

    public static BigDecimal round(BigDecimal value, int scale) {
        return toScale(value, scale, RoundingMode.HALF_UP);
    }

    public static BigDecimal truncate(BigDecimal value) {
        return truncate(value, 0);
    }

    public static BigDecimal truncate(BigDecimal value, int scale) {
        return toScale(value, scale, RoundingMode.DOWN);
    }

    public static BigDecimal sign(BigDecimal value) {
        return BigDecimal.valueOf(value.signum());
    }

    public static BigDecimal quotient(BigDecimal left, BigDecimal right) {
        IntegerFunctions.requireDivisor(right.signum() != 0);
        return Numerics.checked(left.divide(right, 0, RoundingMode.DOWN));
    }

    public static int scale(BigDecimal value) {
        return value.scale();
    }

    public static int leastScale(BigDecimal value) {
        return trimScale(value).scale();
    }

    public static BigDecimal trimScale(BigDecimal value) {
        return Numerics.checked(LongNumbers.stripTrailingZeros(value));
    }

    public static BigDecimal floor(BigDecimal value) {
        return value.setScale(0, RoundingMode.FLOOR);
    }

    public static BigDecimal ceil(BigDecimal value) {
        return value.setScale(0, RoundingMode.CEILING);
    }

    private static BigDecimal toScale(BigDecimal value, int scale, RoundingMode mode) {
        return Numerics.checked(value.setScale(Math.max(-131_073, Math.min(16_383, scale)), mode));
    }

    static int weight(BigDecimal value) {
        return value.signum() == 0
                ? 0
                : Math.floorDiv(value.precision() - value.scale() - 1, GROUP_DIGITS);
    }

    private static int leadingGroup(BigDecimal value) {
        return value.abs().movePointLeft(weight(value) * GROUP_DIGITS).intValue();
    }
}
