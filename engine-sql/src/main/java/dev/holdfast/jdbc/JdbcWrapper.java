package dev.holdfast.jdbc;

import java.sql.SQLException;
import java.sql.Wrapper;
import java.util.List;

/** A JDBC object that unwraps to itself, or to what it stands for. */
interface JdbcWrapper extends Wrapper {
    default List<Object> delegates() {
        return List.of(this);
    }

    @Override
    default <T> T unwrap(Class<T> type) throws SQLException {
        return pick(type, delegates());
    }

    @Override
    default boolean isWrapperFor(Class<?> type) {
        return delegates().stream().anyMatch(type::isInstance);
    }

    static <T> T pick(Class<T> type, List<Object> delegates) throws SQLException {
        for (Object delegate : delegates) {
            if (type.isInstance(delegate)) {
                return type.cast(delegate);
            }
        }
        throw JdbcErrors.invalid("cannot unwrap to " + type.getName());
    }
}
