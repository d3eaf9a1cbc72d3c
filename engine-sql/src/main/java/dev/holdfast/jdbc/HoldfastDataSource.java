package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import java.io.PrintWriter;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.util.List;
import java.util.logging.Logger;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * A source of connections to one URL. It does not pool them. A database has no users, so a name and
 * a password are ignored.
 */
public final class HoldfastDataSource implements DataSource {
    private volatile @Nullable String url;
    private volatile @Nullable PrintWriter logWriter;
    private volatile int loginTimeout;

    /** Creates a source whose URL is yet to be set. */
    public HoldfastDataSource() {}

    /**
     * Creates a source.
     *
     * @param url as {@link HoldfastDriver} takes it
     */
    public HoldfastDataSource(String url) {
        this.url = url;
    }

    /** {@return the URL, or null if none is set} */
    public @Nullable String getUrl() {
        return url;
    }

    /**
     * Sets the URL of later connections.
     *
     * @param url as {@link HoldfastDriver} takes it
     */
    public void setUrl(String url) {
        this.url = url;
    }

    @Override
    public Connection getConnection() throws SQLException {
        String target = url;
        if (target == null || !target.startsWith(JdbcUrl.PREFIX)) {
            throw JdbcErrors.of(
                    SqlState.UNABLE_TO_CONNECT,
                    "the data source needs a URL that starts with " + JdbcUrl.PREFIX);
        }
        return JdbcConnection.open(JdbcUrl.parse(target, null));
    }

    @Override
    public Connection getConnection(String user, String password) throws SQLException {
        return getConnection();
    }

    @Override
    public @Nullable PrintWriter getLogWriter() {
        return logWriter;
    }

    @Override
    public void setLogWriter(@Nullable PrintWriter writer) {
        logWriter = writer;
    }

    @Override
    public int getLoginTimeout() {
        return loginTimeout;
    }

    @Override
    public void setLoginTimeout(int seconds) {
        loginTimeout = seconds;
    }

    @Override
    public Logger getParentLogger() throws SQLFeatureNotSupportedException {
        throw JdbcErrors.unsupported("logging");
    }

    @Override
    public <T> T unwrap(Class<T> type) throws SQLException {
        return JdbcWrapper.pick(type, List.of(this));
    }

    @Override
    public boolean isWrapperFor(Class<?> type) {
        return type.isInstance(this);
    }
}
