package dev.holdfast.jdbc;

import dev.holdfast.core.type.SqlType;
import java.sql.ParameterMetaData;
import java.sql.SQLException;
import java.util.List;

/**
 * The types of a statement's parameters: of the values that are set, and otherwise of their places.
 */
record JdbcParameters(List<SqlType> types) implements ParameterMetaData, JdbcWrapper {
    private SqlType type(int index) throws SQLException {
        return types.get(JdbcColumns.position(index, types.size(), "parameter"));
    }

    @Override
    public int getParameterCount() {
        return types.size();
    }

    @Override
    public int isNullable(int index) throws SQLException {
        type(index);
        return parameterNullableUnknown;
    }

    @Override
    public int getParameterMode(int index) throws SQLException {
        type(index);
        return parameterModeIn;
    }

    @Override
    public boolean isSigned(int index) throws SQLException {
        return type(index).kind().isNumber();
    }

    @Override
    public int getPrecision(int index) throws SQLException {
        return JdbcTypes.precision(type(index));
    }

    @Override
    public int getScale(int index) throws SQLException {
        return JdbcTypes.scale(type(index));
    }

    @Override
    public int getParameterType(int index) throws SQLException {
        return JdbcTypes.code(type(index));
    }

    @Override
    public String getParameterTypeName(int index) throws SQLException {
        return JdbcTypes.name(type(index));
    }

    @Override
    public String getParameterClassName(int index) throws SQLException {
        return JdbcTypes.javaClass(type(index)).getName();
    }
}
