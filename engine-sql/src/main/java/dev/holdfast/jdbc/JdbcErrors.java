package dev.holdfast.jdbc;

import dev.holdfast.HoldfastException;
import dev.holdfast.Violation;
import dev.holdfast.ViolationException;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.embed.PublicErrors;
import dev.holdfast.sql.embed.ViolationData;
import java.sql.BatchUpdateException;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLNonTransientConnectionException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLTransactionRollbackException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes SQLExceptions of the subclass that their SQLSTATE calls for. The cause of each is the
 * public API's exception.
 */
final class JdbcErrors {
    /** Work that may fail in the engine's way or in JDBC's. */
    interface Action<T extends @Nullable Object> {
        T run() throws SQLException;
    }

    private JdbcErrors() {}

    static <T extends @Nullable Object> T translating(Action<T> action) throws SQLException {
        try {
            return action.run();
        } catch (SqlException e) {
            throw of(PublicErrors.of(e));
        } catch (HoldfastException e) {
            throw of(e);
        }
    }

    static SQLException of(SqlState state, String message) {
        return of(PublicErrors.of(state.error(message)));
    }

    static SQLException invalid(String message) {
        return of(SqlState.INVALID_PARAMETER_VALUE, message);
    }

    static SQLException misuse(String message) {
        return of(SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE, message);
    }

    static SQLFeatureNotSupportedException unsupported(String feature) {
        return new SQLFeatureNotSupportedException(
                "not supported: " + feature, SqlState.FEATURE_NOT_SUPPORTED.code());
    }

    static SQLException of(HoldfastException error) {
        String state = error.sqlState();
        String message = error.getMessage();
        return switch (state.substring(0, 2)) {
            case "08" -> new SQLNonTransientConnectionException(message, state, error);
            case "0A" -> new SQLFeatureNotSupportedException(message, state, error);
            case "22" -> new BadValue(error);
            case "23" -> new BrokenRule(error);
            case "40" -> new SQLTransactionRollbackException(message, state, error);
            case "42" -> new SQLSyntaxErrorException(message, state, error);
            default -> new SQLException(message, state, error);
        };
    }

    /** Every entry counts as failed, because a batch is all or nothing. */
    static BatchUpdateException inBatch(HoldfastException error, int entry, int entries) {
        HoldfastException placed = error;
        if (error instanceof ViolationException refused
                && refused.violation().position() >= 0
                && entry >= 0) {
            Violation row = refused.violation();
            placed =
                    new ViolationException(
                            error.sqlState(),
                            error.summary(),
                            error.detail(),
                            error.hint(),
                            new ViolationData(
                                    row.table(),
                                    row.constraint(),
                                    row.columns(),
                                    row.values(),
                                    entry),
                            null);
        }
        long[] counts = new long[entries];
        Arrays.fill(counts, java.sql.Statement.EXECUTE_FAILED);
        BatchUpdateException failure =
                new FailedBatch(
                        entry < 0 ? "the batch failed: " : "batch entry " + entry + " failed: ",
                        placed,
                        counts);
        failure.setNextException(of(placed));
        return failure;
    }

    /** An exception that unwraps to its cause, and to the data of a refused row. */
    private interface Explained extends JdbcWrapper {
        @Override
        default List<Object> delegates() {
            Throwable cause = Objects.requireNonNull(((Throwable) this).getCause());
            return cause instanceof ViolationException refused
                    ? List.of(this, cause, refused.violation())
                    : List.of(this, cause);
        }
    }

    private static final class BadValue extends SQLDataException implements Explained {
        BadValue(HoldfastException cause) {
            super(cause.getMessage(), cause.sqlState(), cause);
        }
    }

    private static final class BrokenRule extends SQLIntegrityConstraintViolationException
            implements Explained {
        BrokenRule(HoldfastException cause) {
            super(cause.getMessage(), cause.sqlState(), cause);
        }
    }

    private static final class FailedBatch extends BatchUpdateException implements Explained {
        FailedBatch(String place, HoldfastException cause, long[] counts) {
            super(place + cause.getMessage(), cause.sqlState(), 0, counts, cause);
        }
    }
}
