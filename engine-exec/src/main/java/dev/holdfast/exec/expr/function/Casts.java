package dev.holdfast.exec.expr.function;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ArrayValues;
import dev.holdfast.core.type.Inet;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.JsonText;
import dev.holdfast.core.type.JsonTrees;
import dev.holdfast.core.type.NumericNaN;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.RankedLabel;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TextType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which types convert to which, and how. */
public final class Casts {
    /** Where a conversion may happen. Each place also allows those before it. */
    public enum Place {
        IMPLICIT,
        ASSIGNMENT,
        EXPLICIT
    }

    private static final List<TypeKind> NUMBERS =
            List.of(
                    TypeKind.SMALLINT,
                    TypeKind.INTEGER,
                    TypeKind.BIGINT,
                    TypeKind.NUMERIC,
                    TypeKind.REAL,
                    TypeKind.DOUBLE);
    private static final List<TypeKind> MOMENTS =
            List.of(TypeKind.DATE, TypeKind.TIMESTAMP, TypeKind.TIMESTAMPTZ);
    private static final int REAL_DIGITS = 6;
    private static final int DOUBLE_DIGITS = 15;

    private Casts() {}

    public static boolean allows(SqlType from, SqlType to, Place place) {
        if ((from.isArray() || from.kind().isVector()) && to.isArray()) {
            return allows(from.element(), to.element(), place);
        }
        if (from.isRecord() && to.isRecord()) {
            return RowCasts.allows(from, to, place);
        }
        Place needed =
                from.kind() == to.kind() && !from.isSameKindAs(to)
                        ? null
                        : placeFor(from.kind(), to.kind());
        return needed != null && needed.compareTo(place) <= 0;
    }

    /** Converts a boxed value and applies the target's length or precision. */
    public static Object convert(
            Object value, SqlType from, SqlType to, boolean explicit, ZoneId zone) {
        if (to.isArray()) {
            boolean listed = from.isArray() || from.kind().isVector();
            SqlType element = listed ? from.element() : to.element();
            return ArrayValues.map(
                    listed ? value : ValueText.parse(to, (String) value, zone),
                    each ->
                            givesNull(each, element, to.element())
                                    ? null
                                    : convert(each, element, to.element(), explicit, zone));
        }
        if (to.isRecord() && value instanceof RowValue row) {
            return RowCasts.convert(row, from, to, explicit, zone);
        }
        Object converted = from.kind() == to.kind() ? value : changeKind(value, from, to, zone);
        return to.isBounded() ? to.dataType().fit(to, converted, explicit) : converted;
    }

    /**
     * Whether the cast gives NULL, as that of an infinite timestamp to a time of day does, and of a
     * JSON null to a number or a boolean.
     */
    public static boolean givesNull(Object value, SqlType from, SqlType to) {
        if (from.kind() == TypeKind.JSONB) {
            return (to.kind().isNumber() || to.kind() == TypeKind.BOOLEAN) && value.equals("null");
        }
        return to.kind() == TypeKind.TIME
                && value instanceof Long micros
                && MOMENTS.contains(from.kind())
                && !Times.isFinite(micros);
    }

    public static SqlException outOfRange(TypeKind kind) {
        return SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error(kind.sqlName() + " out of range");
    }

    private static @Nullable Place placeFor(TypeKind from, TypeKind to) {
        if (from == to || from == TypeKind.UNKNOWN || (from.isText() && to.isText())) {
            return Place.IMPLICIT;
        }
        for (List<TypeKind> ladder : List.of(NUMBERS, MOMENTS)) {
            if (ladder.contains(from) && ladder.contains(to)) {
                return ladder.indexOf(from) < ladder.indexOf(to)
                        ? Place.IMPLICIT
                        : Place.ASSIGNMENT;
            }
        }
        if (from == TypeKind.CODE && to == TypeKind.TEXT) {
            return Place.IMPLICIT;
        }
        if (to == TypeKind.CODE && from.isText()) {
            return Place.ASSIGNMENT;
        }
        if (from == TypeKind.OID && (to == TypeKind.INTEGER || to == TypeKind.BIGINT)) {
            return Place.IMPLICIT;
        }
        if (to == TypeKind.OID && (from.isInteger() || from.isObjectName())) {
            return Place.ASSIGNMENT;
        }
        if ((from == TypeKind.TIME && to == TypeKind.INTERVAL)
                || (from.isObjectName() && (to == TypeKind.INTEGER || to == TypeKind.BIGINT))) {
            return Place.IMPLICIT;
        }
        if ((from == TypeKind.CITEXT && (to == TypeKind.TEXT || to == TypeKind.VARCHAR))
                || (from == TypeKind.CIDR && to == TypeKind.INET)
                || (from.isBits() && to.isBits())) {
            return Place.IMPLICIT;
        }
        if (to == TypeKind.CITEXT || (from == TypeKind.INET && to == TypeKind.CIDR)) {
            return Place.ASSIGNMENT;
        }
        if ((from == TypeKind.CITEXT && !to.isText())
                || (from == TypeKind.BIT && (to == TypeKind.INTEGER || to == TypeKind.BIGINT))
                || (to == TypeKind.BIT && (from == TypeKind.INTEGER || from == TypeKind.BIGINT))) {
            return Place.EXPLICIT;
        }
        if (from.isJson() && to.isJson()) {
            return Place.ASSIGNMENT;
        }
        if (from == TypeKind.JSONB && (to.isNumber() || to == TypeKind.BOOLEAN)) {
            return Place.EXPLICIT;
        }
        if (to.isText()
                || (to == TypeKind.TIME
                        && (from == TypeKind.TIMESTAMP
                                || from == TypeKind.TIMESTAMPTZ
                                || from == TypeKind.INTERVAL))) {
            return Place.ASSIGNMENT;
        }
        return from.isText() || Set.of(from, to).equals(Set.of(TypeKind.BOOLEAN, TypeKind.INTEGER))
                ? Place.EXPLICIT
                : null;
    }

    private static Object changeKind(Object value, SqlType from, SqlType to, ZoneId zone) {
        if (to.kind().isText() || to.kind() == TypeKind.CITEXT) {
            // Unlike its output, the cast of an inet always shows the prefix.
            String text =
                    from.kind() == TypeKind.INET
                            ? value.toString()
                            : ValueText.format(from, value, zone);
            String bare = from.kind() == TypeKind.CHAR ? TextType.withoutPadding(text) : text;
            return to.kind() == TypeKind.NAME ? TextType.asName(bare) : bare;
        }
        if (from.kind().isText()
                || from.kind() == TypeKind.CITEXT
                || from.kind() == TypeKind.UNKNOWN
                || to.kind().isJson()) {
            return ValueText.parse(to, (String) value, zone);
        }
        if (from.kind() == TypeKind.JSONB) {
            return fromJson(JsonText.parse((String) value), to, zone);
        }
        if (value instanceof RankedLabel relation) {
            return changeKind(relation.rank(), SqlType.BIGINT, to, zone);
        }
        if (from.kind().isBits()) {
            return to.kind().isBits() ? value : BitFunctions.toInteger((String) value, to.kind());
        }
        return switch (to.kind()) {
            case BOOLEAN -> (Integer) value != 0;
            case SMALLINT -> IntegerFunctions.toSmallint(toLong(value, to.kind()));
            case INTEGER, OID -> IntegerFunctions.toInteger(toLong(value, to.kind()));
            case BIGINT -> toLong(value, to.kind());
            case NUMERIC -> toNumeric((Number) value);
            case REAL -> (float) inRange((Number) value, ((Number) value).floatValue());
            case DOUBLE -> inRange((Number) value, ((Number) value).doubleValue());
            case INET -> value;
            case CIDR -> ((Inet) value).network();
            case BIT ->
                    BitFunctions.ofInteger(
                            ((Number) value).longValue(), Math.max(to.precision(), 1));
            case INTERVAL -> new Interval(0, 0, (Long) value);
            case TIME ->
                    Math.floorMod(
                            value instanceof Interval span
                                    ? span.micros()
                                    : toLocal(value, from, zone),
                            Times.MICROS_PER_DAY);
            case DATE -> toDate(toLocal(value, from, zone));
            case TIMESTAMP -> toLocal(value, from, zone);
            case TIMESTAMPTZ -> Times.toUtc(toLocal(value, from, zone), zone);
            default -> throw SqlState.CANNOT_COERCE.error("cannot cast type " + from + " to " + to);
        };
    }

    private static Object fromJson(Object tree, SqlType to, ZoneId zone) {
        boolean truth = to.kind() == TypeKind.BOOLEAN;
        if (JsonTrees.kind(tree) != (truth ? JsonTrees.Kind.BOOLEAN : JsonTrees.Kind.NUMBER)) {
            throw SqlState.INVALID_PARAMETER_VALUE.error(
                    "cannot cast jsonb "
                            + JsonTrees.kind(tree).name().toLowerCase(Locale.ROOT)
                            + " to type "
                            + to.unbounded());
        }
        return truth ? tree : convert(tree, SqlType.NUMERIC, to, true, zone);
    }

    private static long toLong(Object value, TypeKind target) {
        if (value instanceof Boolean truth) {
            return truth ? 1 : 0;
        }
        if (NumericNaN.is(value)) {
            throw NumericNaN.cannotBecome(target.sqlName());
        }
        if (value instanceof BigDecimal number) {
            BigInteger whole = number.setScale(0, RoundingMode.HALF_UP).unscaledValue();
            if (whole.bitLength() >= Long.SIZE) {
                throw outOfRange(target);
            }
            return whole.longValue();
        }
        if (value instanceof Double || value instanceof Float) {
            double whole = Math.rint(((Number) value).doubleValue());
            if (!(whole >= -0x1p63 && whole < 0x1p63)) {
                throw outOfRange(target);
            }
            return (long) whole;
        }
        return ((Number) value).longValue();
    }

    private static Number toNumeric(Number value) {
        if (value instanceof Integer || value instanceof Long) {
            return BigDecimal.valueOf(value.longValue());
        }
        if (Double.isNaN(value.doubleValue())) {
            return NumericNaN.VALUE;
        } else if (Double.isInfinite(value.doubleValue())) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error("numeric cannot hold " + value);
        }
        MathContext digits =
                new MathContext(
                        value instanceof Float ? REAL_DIGITS : DOUBLE_DIGITS,
                        RoundingMode.HALF_EVEN);
        return Numerics.checked(
                new BigDecimal(value.doubleValue()).round(digits).stripTrailingZeros());
    }

    private static double inRange(Number original, double converted) {
        boolean exact = original instanceof BigDecimal;
        boolean zero = exact ? ((BigDecimal) original).signum() == 0 : original.doubleValue() == 0;
        return FloatFunctions.checked(
                converted, !exact && Double.isInfinite(original.doubleValue()), zero);
    }

    private static long toLocal(Object value, SqlType from, ZoneId zone) {
        if (value instanceof Integer date) {
            return Times.isFinite(date)
                    ? Times.timestamp(date, 0)
                    : date > 0 ? Long.MAX_VALUE : Long.MIN_VALUE;
        }
        return from.kind() == TypeKind.TIMESTAMPTZ
                ? Times.toLocal((Long) value, zone)
                : (Long) value;
    }

    private static int toDate(long local) {
        return Times.isFinite(local)
                ? (int) Math.floorDiv(local, Times.MICROS_PER_DAY)
                : local > 0 ? Integer.MAX_VALUE : Integer.MIN_VALUE;
    }
}
