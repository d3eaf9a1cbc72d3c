package dev.holdfast.jdbc;

import dev.holdfast.HoldfastException;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.Times;
import dev.holdfast.sql.embed.PublicErrors;
import dev.holdfast.sql.session.Argument;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.NClob;
import java.sql.PreparedStatement;
import java.sql.Ref;
import java.sql.RowId;
import java.sql.SQLException;
import java.sql.SQLType;
import java.sql.SQLXML;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.util.Calendar;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * JDBC's many ways to set a parameter, reduced to one. A stream or a large object is read at once.
 */
abstract class ParameterSetters extends JdbcStatement implements PreparedStatement {
    private static final long TO_THE_END = -1;

    ParameterSetters(JdbcConnection connection, int resultType) {
        super(connection, resultType);
    }

    abstract void set(int index, Argument argument) throws SQLException;

    /** Says in which zone the date that was just set begins. */
    abstract void setMidnight(int index, int day, int offsetMillis);

    /** The NULL takes the type of its place, so that it never causes a new binding. */
    @Override
    public void setNull(int index, int type) throws SQLException {
        set(index, Argument.NULL);
    }

    @Override
    public void setNull(int index, int type, String typeName) throws SQLException {
        set(index, Argument.NULL);
    }

    @Override
    public void setBoolean(int index, boolean value) throws SQLException {
        set(index, new Argument(SqlType.BOOLEAN, value));
    }

    @Override
    public void setByte(int index, byte value) throws SQLException {
        setShort(index, value);
    }

    @Override
    public void setShort(int index, short value) throws SQLException {
        set(index, new Argument(SqlType.SMALLINT, (int) value));
    }

    @Override
    public void setInt(int index, int value) throws SQLException {
        set(index, new Argument(SqlType.INTEGER, value));
    }

    @Override
    public void setLong(int index, long value) throws SQLException {
        set(index, new Argument(SqlType.BIGINT, value));
    }

    @Override
    public void setFloat(int index, float value) throws SQLException {
        set(index, new Argument(SqlType.REAL, value));
    }

    @Override
    public void setDouble(int index, double value) throws SQLException {
        set(index, new Argument(SqlType.DOUBLE, value));
    }

    @Override
    public void setString(int index, @Nullable String value) throws SQLException {
        set(index, Argument.of(value));
    }

    @Override
    public void setNString(int index, String value) throws SQLException {
        setString(index, value);
    }

    @Override
    public void setBigDecimal(int index, BigDecimal value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setBytes(int index, byte[] value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setArray(int index, Array value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setURL(int index, @Nullable URL value) throws SQLException {
        setString(index, Objects.toString(value, null));
    }

    @Override
    public void setDate(int index, Date value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setTime(int index, Time value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setTimestamp(int index, Timestamp value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setDate(int index, Date value, Calendar calendar) throws SQLException {
        setIn(index, value, calendar);
    }

    @Override
    public void setTime(int index, Time value, Calendar calendar) throws SQLException {
        setIn(index, value, calendar);
    }

    @Override
    public void setTimestamp(int index, Timestamp value, Calendar calendar) throws SQLException {
        setIn(index, value, calendar);
    }

    @Override
    public void setObject(int index, @Nullable Object value) throws SQLException {
        setIn(index, value, null);
    }

    @Override
    public void setObject(int index, @Nullable Object value, int type) throws SQLException {
        set(
                index,
                JdbcErrors.translating(() -> JdbcArguments.as(value, type, connection.session())),
                value,
                null);
    }

    @Override
    public void setObject(int index, @Nullable Object value, int type, int scale)
            throws SQLException {
        Argument argument =
                JdbcErrors.translating(() -> JdbcArguments.as(value, type, connection.session()));
        boolean decimal = type == Types.NUMERIC || type == Types.DECIMAL;
        setObject(
                index,
                decimal && scale >= 0 && argument.value() instanceof BigDecimal number
                        ? number.setScale(scale, RoundingMode.HALF_UP)
                        : argument);
    }

    @Override
    public void setObject(int index, Object value, SQLType type) throws SQLException {
        setObject(index, value, type.getVendorTypeNumber());
    }

    @Override
    public void setObject(int index, Object value, SQLType type, int scale) throws SQLException {
        setObject(index, value, type.getVendorTypeNumber(), scale);
    }

    @Override
    public void setBinaryStream(int index, @Nullable InputStream in, long length)
            throws SQLException {
        setObject(index, in == null ? null : read(in, length));
    }

    @Override
    public void setBinaryStream(int index, InputStream in, int length) throws SQLException {
        setBinaryStream(index, in, (long) length);
    }

    @Override
    public void setBinaryStream(int index, InputStream in) throws SQLException {
        setBinaryStream(index, in, TO_THE_END);
    }

    @Override
    public void setAsciiStream(int index, @Nullable InputStream in, long length)
            throws SQLException {
        setString(
                index, in == null ? null : new String(read(in, length), StandardCharsets.US_ASCII));
    }

    @Override
    public void setAsciiStream(int index, InputStream in, int length) throws SQLException {
        setAsciiStream(index, in, (long) length);
    }

    @Override
    public void setAsciiStream(int index, InputStream in) throws SQLException {
        setAsciiStream(index, in, TO_THE_END);
    }

    @Override
    public void setCharacterStream(int index, @Nullable Reader in, long length)
            throws SQLException {
        setString(index, in == null ? null : read(in, length));
    }

    @Override
    public void setCharacterStream(int index, Reader in, int length) throws SQLException {
        setCharacterStream(index, in, (long) length);
    }

    @Override
    public void setCharacterStream(int index, Reader in) throws SQLException {
        setCharacterStream(index, in, TO_THE_END);
    }

    @Override
    public void setNCharacterStream(int index, Reader in, long length) throws SQLException {
        setCharacterStream(index, in, length);
    }

    @Override
    public void setNCharacterStream(int index, Reader in) throws SQLException {
        setCharacterStream(index, in);
    }

    @Override
    public void setBlob(int index, Blob value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setBlob(int index, InputStream in, long length) throws SQLException {
        setBinaryStream(index, in, length);
    }

    @Override
    public void setBlob(int index, InputStream in) throws SQLException {
        setBinaryStream(index, in);
    }

    @Override
    public void setClob(int index, Clob value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setClob(int index, Reader in, long length) throws SQLException {
        setCharacterStream(index, in, length);
    }

    @Override
    public void setClob(int index, Reader in) throws SQLException {
        setCharacterStream(index, in);
    }

    @Override
    public void setNClob(int index, NClob value) throws SQLException {
        setObject(index, value);
    }

    @Override
    public void setNClob(int index, Reader in, long length) throws SQLException {
        setCharacterStream(index, in, length);
    }

    @Override
    public void setNClob(int index, Reader in) throws SQLException {
        setCharacterStream(index, in);
    }

    @Override
    public void setRef(int index, Ref value) throws SQLException {
        throw JdbcErrors.unsupported("references");
    }

    @Override
    public void setRowId(int index, RowId value) throws SQLException {
        throw JdbcErrors.unsupported("row ids");
    }

    @Override
    public void setSQLXML(int index, SQLXML value) throws SQLException {
        throw JdbcErrors.unsupported("XML values");
    }

    /**
     * @deprecated as in JDBC
     */
    @Deprecated
    @Override
    public void setUnicodeStream(int index, InputStream in, int length) throws SQLException {
        throw JdbcErrors.unsupported("setUnicodeStream");
    }

    private void setIn(int index, @Nullable Object value, @Nullable Calendar calendar)
            throws SQLException {
        // Not through JdbcErrors.translating: until the JIT's last tier, a lambda costs more than
        // all the rest of this.
        try {
            set(index, JdbcArguments.of(value, calendar), value, calendar);
        } catch (SqlException e) {
            throw JdbcErrors.of(PublicErrors.of(e));
        } catch (HoldfastException e) {
            throw JdbcErrors.of(e);
        }
    }

    @SuppressWarnings("JavaUtilDate") // JDBC's types are its subclasses.
    private void set(
            int index, Argument argument, @Nullable Object source, @Nullable Calendar calendar)
            throws SQLException {
        set(index, argument);
        if (source instanceof java.util.Date date
                && argument.type().equals(SqlType.DATE)
                && argument.value() instanceof Integer day
                && Times.isTimestampDay(day)) {
            setMidnight(index, day, LegacyDates.zoneOf(calendar).getOffset(date.getTime()));
        }
    }

    static byte[] read(InputStream in, long length) throws SQLException {
        try {
            byte[] bytes =
                    length < 0
                            ? in.readAllBytes()
                            : in.readNBytes((int) Math.min(length, Integer.MAX_VALUE));
            requireLength(bytes.length, length);
            return bytes;
        } catch (IOException e) {
            throw unreadable(e);
        }
    }

    static String read(Reader in, long length) throws SQLException {
        StringBuilder text = new StringBuilder();
        char[] buffer = new char[4096];
        try {
            long left = length < 0 ? Long.MAX_VALUE : length;
            for (int count;
                    left > 0
                            && (count = in.read(buffer, 0, (int) Math.min(left, buffer.length)))
                                    >= 0;
                    left -= count) {
                text.append(buffer, 0, count);
            }
        } catch (IOException e) {
            throw unreadable(e);
        }
        requireLength(text.length(), length);
        return text.toString();
    }

    private static void requireLength(int read, long promised) throws SQLException {
        if (read < promised) {
            throw JdbcErrors.invalid(
                    "the stream ended after " + read + " of its stated length of " + promised);
        }
    }

    private static SQLException unreadable(IOException cause) {
        return new SQLException(
                "could not read the parameter's stream: " + cause.getMessage(),
                SqlState.IO_ERROR.code(),
                cause);
    }
}
