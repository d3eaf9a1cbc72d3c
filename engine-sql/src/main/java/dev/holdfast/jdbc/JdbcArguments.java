package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.Numerics;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.sql.session.Argument;
import dev.holdfast.sql.session.SqlSession;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.ZoneId;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes arguments of the values that JDBC knows beyond those of the embedded API. */
final class JdbcArguments {
    private JdbcArguments() {}

    /** {@code calendar} gives the time zone of a {@code java.util.Date}. */
    static Argument of(@Nullable Object value, @Nullable Calendar calendar) throws SQLException {
        if (value instanceof java.util.Date date) {
            return LegacyDates.argument(date, calendar);
        } else if (value instanceof Calendar moment) {
            return LegacyDates.argument(moment.getTime(), moment);
        } else if (value == null
                || (value.getClass().getClassLoader() == null && !(value instanceof Object[]))) {
            // The commonest values leave here, since a failed test for an interface is slow.
            return Argument.of(value);
        } else if (value instanceof JdbcArray array) {
            return array.argument();
        } else if (value instanceof Array array) {
            return Argument.of(array.getArray());
        } else if (value instanceof Blob blob) {
            return Argument.of(ParameterSetters.read(blob.getBinaryStream(), blob.length()));
        } else if (value instanceof Clob clob) {
            return Argument.of(ParameterSetters.read(clob.getCharacterStream(), clob.length()));
        } else if (value instanceof Object[] elements && !(value instanceof String[])) {
            List<Argument> converted = new ArrayList<>();
            for (Object element : elements) {
                converted.add(of(element, calendar));
            }
            return Argument.of(converted);
        }
        return Argument.of(isPostgresObject(value.getClass()) ? value.toString() : value);
    }

    /** The value as one of the {@link Types}. */
    @SuppressWarnings("JavaUtilDate") // JDBC's types are its subclasses.
    static Argument as(@Nullable Object value, int jdbcType, SqlSession session)
            throws SQLException {
        SqlType type = JdbcTypes.sqlType(jdbcType);
        if (value instanceof Enum<?> constant) {
            return as(constant.name(), jdbcType, session);
        }
        if (type != null
                && type.kind().isText()
                && (value instanceof java.util.Date
                        || value instanceof Temporal
                        || value instanceof Double
                        || value instanceof Float)) {
            return Argument.of(value.toString());
        } else if (type != null && value instanceof java.util.Date date) {
            // Whatever its class, it is an instant, of which the type takes the part that it needs.
            long millis = date.getTime();
            if (type.kind().isNumber()) {
                return as(millis, jdbcType, session);
            } else if (jdbcType == Types.DATE) {
                return of(new Date(millis), null);
            } else if (jdbcType == Types.TIME && !(date instanceof Timestamp)) {
                return of(new Time(millis), null);
            } else if (jdbcType == Types.TIMESTAMP && !(date instanceof Timestamp)) {
                return of(new Timestamp(millis), null);
            }
        }
        Argument natural = of(value, null);
        Object given = natural.value();
        if (given == null || type == null || type.equals(natural.type())) {
            return natural;
        }
        ZoneId zone = session.settings().zone();
        if (type.kind().isText()) {
            return Argument.of(ValueText.format(natural.type(), given, zone));
        } else if (type.kind().isNumber()
                && (given instanceof Boolean || natural.type().kind().isNumber())) {
            return new Argument(type, number(natural, type, zone));
        } else if (type.equals(SqlType.BOOLEAN) && natural.type().kind().isNumber()) {
            return new Argument(type, ((Number) given).doubleValue() != 0);
        } else if (natural.type().equals(SqlType.UNKNOWN)) {
            // A legacy timestamp's text suits a column with a time zone and one without.
            return jdbcType == Types.TIMESTAMP
                    ? natural
                    : new Argument(type, natural.valueAs(type, zone));
        } else if (jdbcType == Types.TIMESTAMP && natural.type().equals(SqlType.TIMESTAMPTZ)) {
            return natural;
        } else if (Casts.allows(natural.type(), type, Casts.Place.EXPLICIT)) {
            return new Argument(type, Casts.convert(given, natural.type(), type, true, zone));
        }
        throw JdbcErrors.of(
                SqlState.CANNOT_COERCE, "cannot cast type " + natural.type() + " to " + type);
    }

    /**
     * Converts as Java does and SQL does not: a fraction is cut off, and a double keeps all its
     * digits.
     */
    private static Object number(Argument natural, SqlType type, ZoneId zone) {
        Object given = Objects.requireNonNull(natural.value());
        boolean floating = type.equals(SqlType.REAL) || type.equals(SqlType.DOUBLE);
        if (given instanceof Number number
                && (floating || !Double.isFinite(number.doubleValue()))) {
            return Casts.convert(given, natural.type(), type, true, zone);
        }
        BigDecimal exact =
                given instanceof Boolean truth
                        ? BigDecimal.valueOf(truth ? 1 : 0)
                        : new BigDecimal(given.toString());
        return Casts.convert(
                type.kind().isInteger()
                        ? exact.setScale(0, RoundingMode.DOWN)
                        : Numerics.checked(exact),
                SqlType.NUMERIC,
                type,
                true,
                zone);
    }

    /**
     * Programs written for PostgreSQL's driver wrap JSON and the like in its PGobject, whose string
     * is the value's text.
     */
    private static boolean isPostgresObject(Class<?> type) {
        return type.getClassLoader() != null
                && (type.getName().equals("org.postgresql.util.PGobject")
                        || isPostgresObject(type.getSuperclass()));
    }
}
