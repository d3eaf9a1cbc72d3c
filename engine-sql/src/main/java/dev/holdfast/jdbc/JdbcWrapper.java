package dev.holdfast.jdbc;

import java.sql.SQLException;
import java.sql.Wrapper;
import java.util.List;

/** A JDBC object that unwraps to itself, or to what it stands for. */
interface JdbcWrapper extends Wrapper {
    default List<Object> faces() {
        return List.of(this);
    }

    @Override
    default <T> T unwrap(Class<T> type) throws SQLException {
        return pick(type, faces());
    }

    @Override
    default boolean isWrapperFor(Class<?> type) {
        return faces().stream().anyMatch(type::isInstance);
    }

    static <T> T pick(Class<T> type, List<Object> faces) throws SQLException {
        for (Object face : faces) {
            if (type.isInstance(face)) {
                return type.cast(face);
            }
        }
        throw JdbcErrors.invalid("cannot unwrap to " + type.getName());
    }
}
