package dev.holdfast.exec.expr.function;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.core.type.ValueOrder;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Objects;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Functions on values of any type, and those that belong to no family. */
public final class GeneralFunctions {
    /**
     * The 60 bits of time in the last UUID of version 7, so that each is greater than the one
     * before.
     */
    private static final AtomicLong LAST_UUID_TIME = new AtomicLong();

    private GeneralFunctions() {}

    static void define(BuiltInFunctions.Family family) {
        family.immutable("greatest(any...) any", "greatest");
        family.immutable("least(any...) any", "least");
        family.immutable("nullif(any,any) any", "nullIf");
        family.immutable("num_nonnulls(any...) int4", "countValues");
        family.immutable("num_nulls(any...) int4", "countNulls");
        family.volatileFunction("gen_random_uuid() uuid", "randomUuid");
        family.volatileFunction("uuidv4() uuid", "randomUuid");
        family.volatileFunction("uuidv7() uuid", "orderedUuid");
        family.immutable("uuid_extract_version(uuid) int2", "uuidVersion");
        family.immutable("uuid_extract_timestamp(uuid) timestamptz", "uuidTime");
        family.stable("version() text", "version");
        family.stable("IS VALID INPUT(text,text,any) bool", "isValidInput");
        family.stable("current_user() text", "user");
        family.stable("current_database() text", "database");
    }

    public static @Nullable Object greatest(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return extreme(call.type(), values, 1);
    }

    public static @Nullable Object least(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return extreme(call.type(), values, -1);
    }

    public static @Nullable Object nullIf(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        Object value = values[0];
        Object other = values[1];
        return value != null && other != null && ValueOrder.compare(call.type(), value, other) == 0
                ? null
                : value;
    }

    public static Object countValues(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return (int) Arrays.stream(values).filter(Objects::nonNull).count();
    }

    public static Object countNulls(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        return (int) Arrays.stream(values).filter(Objects::isNull).count();
    }

    public static UUID randomUuid() {
        return UUID.randomUUID();
    }

    /**
     * RFC 9562: 48 bits of milliseconds, the version, 12 bits of a millisecond's fraction, and then
     * random bits.
     */
    public static UUID orderedUuid() {
        long micros = TimeFunctions.clock();
        long clock = (micros / 1000) << 12 | (micros % 1000 * 4096 / 1000);
        long time = LAST_UUID_TIME.updateAndGet(last -> Math.max(last + 1, clock));
        return new UUID(
                (time >>> 12) << 16 | 0x7000 | (time & 0xFFF),
                UUID.randomUUID().getLeastSignificantBits());
    }

    /** Whether a column of the third argument's type would take the text. */
    public static @Nullable Object isValidInput(
            EvalContext context, Expr.Call call, @Nullable Object[] values) {
        if (!(values[0] instanceof String text)) {
            return null;
        }
        try {
            context.valueOf(
                    new Expr.Cast(
                            new Expr.Constant(SqlType.TEXT, text),
                            call.arguments().get(2).type(),
                            false));
            return true;
        } catch (SqlException e) {
            // Only bad data and broken rules are an answer. A timeout or a lack of memory is not.
            if (e.state().code().startsWith("22") || e.state().code().startsWith("23")) {
                return false;
            }
            throw e;
        }
    }

    public static @Nullable Long uuidTime(UUID uuid) {
        if (uuid.variant() != 2 || (uuid.version() != 1 && uuid.version() != 7)) {
            return null;
        }
        // Version 7 counts milliseconds since 1970, and version 1 tenths of a microsecond since the
        // Gregorian calendar began.
        return uuid.version() == 7
                ? (uuid.getMostSignificantBits() >>> 16) * 1000
                : Times.timestamp(LocalDate.of(1582, 10, 15).toEpochDay(), uuid.timestamp() / 10);
    }

    public static @Nullable Integer uuidVersion(UUID uuid) {
        return uuid.variant() == 2 ? Integer.valueOf(uuid.version()) : null;
    }

    /** Programs read the dialect from the first two words. */
    public static String version() {
        return "PostgreSQL 19.0 (Holdfast)";
    }

    /** An embedded database has no users, and no name but its path. */
    public static String ownName() {
        return "holdfast";
    }

    public static String user(EvalContext context) {
        return context.user();
    }

    public static String database(EvalContext context) {
        return context.database();
    }

    private static @Nullable Object extreme(SqlType type, @Nullable Object[] values, int sign) {
        Object best = null;
        for (Object value : values) {
            if (value != null
                    && (best == null
                            || sign * Integer.signum(ValueOrder.compare(type, value, best)) > 0)) {
                best = value;
            }
        }
        return best;
    }
}
