package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.DriverManager;
import java.sql.DriverPropertyInfo;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.Properties;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * The driver for {@code jdbc:holdfast:mem:} (a private database), {@code jdbc:holdfast:mem:NAME}
 * (one that connections share) and {@code jdbc:holdfast:DIRECTORY}. It registers itself as a
 * service.
 *
 * <p>Options follow a {@code ?} or come as properties: {@code memory=256m}, {@code
 * fileAccess=false} and {@code keepOpen=true}.
 */
public final class HoldfastDriver implements Driver {
    static final int MAJOR_VERSION = 0;
    static final int MINOR_VERSION = 1;

    static {
        try {
            DriverManager.registerDriver(new HoldfastDriver());
        } catch (SQLException e) {
            throw new ExceptionInInitializerError(e);
        }
    }

    /** For the service loader. */
    public HoldfastDriver() {}

    @Override
    public @Nullable Connection connect(String url, @Nullable Properties info) throws SQLException {
        return acceptsURL(url) ? JdbcConnection.open(JdbcUrl.parse(url, info)) : null;
    }

    @Override
    public boolean acceptsURL(@Nullable String url) throws SQLException {
        if (url == null) {
            throw JdbcErrors.of(SqlState.UNABLE_TO_CONNECT, "the URL is null");
        }
        return url.startsWith(JdbcUrl.PREFIX);
    }

    @Override
    public DriverPropertyInfo[] getPropertyInfo(String url, @Nullable Properties info)
            throws SQLException {
        return acceptsURL(url)
                ? JdbcUrl.parse(url, info).describeOptions()
                : new DriverPropertyInfo[0];
    }

    @Override
    public int getMajorVersion() {
        return MAJOR_VERSION;
    }

    @Override
    public int getMinorVersion() {
        return MINOR_VERSION;
    }

    @Override
    public boolean jdbcCompliant() {
        return false;
    }

    @Override
    public Logger getParentLogger() throws SQLFeatureNotSupportedException {
        throw JdbcErrors.unsupported("logging");
    }
}
