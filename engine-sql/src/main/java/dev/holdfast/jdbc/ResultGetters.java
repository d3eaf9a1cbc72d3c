package dev.holdfast.jdbc;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.sql.Array;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Date;
import java.sql.NClob;
import java.sql.Ref;
import java.sql.RowId;
import java.sql.SQLException;
import java.sql.SQLXML;
import java.sql.Time;
import java.sql.Timestamp;
import java.util.Calendar;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import javax.sql.rowset.serial.SerialBlob;
import javax.sql.rowset.serial.SerialClob;
import org.jspecify.annotations.Nullable;

/** JDBC's many ways to read a column, reduced to one. */
abstract class ResultGetters extends LabelGetters {
    /** The column's value in the current row, or null for NULL. */
    abstract @Nullable JdbcValue value(int column) throws SQLException;

    private <T> @Nullable T read(int column, Function<JdbcValue, T> conversion)
            throws SQLException {
        JdbcValue value = value(column);
        return value == null ? null : JdbcErrors.translating(() -> conversion.apply(value));
    }

    private long integer(int column, long max) throws SQLException {
        return Objects.requireNonNullElse(read(column, value -> value.integer(max)), 0L);
    }

    @Override
    public @Nullable String getString(int column) throws SQLException {
        return read(column, JdbcValue::text);
    }

    @Override
    public @Nullable String getNString(int column) throws SQLException {
        return getString(column);
    }

    @Override
    public boolean getBoolean(int column) throws SQLException {
        return Objects.requireNonNullElse(read(column, JdbcValue::bool), false);
    }

    @Override
    public byte getByte(int column) throws SQLException {
        return (byte) integer(column, Byte.MAX_VALUE);
    }

    @Override
    public short getShort(int column) throws SQLException {
        return (short) integer(column, Short.MAX_VALUE);
    }

    @Override
    public int getInt(int column) throws SQLException {
        return (int) integer(column, Integer.MAX_VALUE);
    }

    @Override
    public long getLong(int column) throws SQLException {
        return integer(column, Long.MAX_VALUE);
    }

    @Override
    public float getFloat(int column) throws SQLException {
        return Objects.requireNonNullElse(read(column, JdbcValue::real), 0f);
    }

    @Override
    public double getDouble(int column) throws SQLException {
        return Objects.requireNonNullElse(read(column, JdbcValue::floating), 0.0);
    }

    @Override
    public @Nullable BigDecimal getBigDecimal(int column) throws SQLException {
        return read(column, JdbcValue::decimal);
    }

    /**
     * @deprecated as in JDBC
     */
    @Deprecated
    @Override
    public @Nullable BigDecimal getBigDecimal(int column, int scale) throws SQLException {
        return read(column, value -> value.decimal().setScale(scale, RoundingMode.HALF_UP));
    }

    @Override
    public byte @Nullable [] getBytes(int column) throws SQLException {
        return read(column, JdbcValue::bytes);
    }

    @Override
    public @Nullable Date getDate(int column) throws SQLException {
        return read(column, value -> value.date(null));
    }

    @Override
    public @Nullable Date getDate(int column, Calendar calendar) throws SQLException {
        return read(column, value -> value.date(calendar));
    }

    @Override
    public @Nullable Time getTime(int column) throws SQLException {
        return read(column, value -> value.time(null));
    }

    @Override
    public @Nullable Time getTime(int column, Calendar calendar) throws SQLException {
        return read(column, value -> value.time(calendar));
    }

    @Override
    public @Nullable Timestamp getTimestamp(int column) throws SQLException {
        return read(column, value -> value.timestamp(null));
    }

    @Override
    public @Nullable Timestamp getTimestamp(int column, Calendar calendar) throws SQLException {
        return read(column, value -> value.timestamp(calendar));
    }

    @Override
    public @Nullable Object getObject(int column) throws SQLException {
        return read(column, JdbcValue::object);
    }

    @Override
    public @Nullable Object getObject(int column, Map<String, Class<?>> map) throws SQLException {
        return getObject(column);
    }

    @Override
    public <T> @Nullable T getObject(int column, Class<T> type) throws SQLException {
        return read(column, value -> value.to(type));
    }

    @Override
    public @Nullable Array getArray(int column) throws SQLException {
        return read(column, JdbcValue::array);
    }

    @Override
    public @Nullable InputStream getBinaryStream(int column) throws SQLException {
        return read(column, value -> new ByteArrayInputStream(value.bytes()));
    }

    @Override
    public @Nullable InputStream getAsciiStream(int column) throws SQLException {
        return read(
                column,
                value ->
                        new ByteArrayInputStream(value.text().getBytes(StandardCharsets.US_ASCII)));
    }

    @Override
    public @Nullable Reader getCharacterStream(int column) throws SQLException {
        return read(column, value -> new StringReader(value.text()));
    }

    @Override
    public @Nullable Reader getNCharacterStream(int column) throws SQLException {
        return getCharacterStream(column);
    }

    @Override
    public @Nullable Blob getBlob(int column) throws SQLException {
        byte[] bytes = getBytes(column);
        return bytes == null ? null : new SerialBlob(bytes);
    }

    @Override
    public @Nullable Clob getClob(int column) throws SQLException {
        String text = getString(column);
        return text == null ? null : new SerialClob(text.toCharArray());
    }

    /**
     * @deprecated as in JDBC
     */
    @Deprecated
    @Override
    public InputStream getUnicodeStream(int column) throws SQLException {
        throw JdbcErrors.unsupported("getUnicodeStream");
    }

    @Override
    public NClob getNClob(int column) throws SQLException {
        throw JdbcErrors.unsupported("getNClob");
    }

    @Override
    public Ref getRef(int column) throws SQLException {
        throw JdbcErrors.unsupported("references");
    }

    @Override
    public RowId getRowId(int column) throws SQLException {
        throw JdbcErrors.unsupported("row ids");
    }

    @Override
    public SQLXML getSQLXML(int column) throws SQLException {
        throw JdbcErrors.unsupported("XML values");
    }

    @Override
    public URL getURL(int column) throws SQLException {
        throw JdbcErrors.unsupported("getURL");
    }
}
