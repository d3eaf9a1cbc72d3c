package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.query.ColumnOrigin;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The columns of a result. */
final class JdbcColumns implements ResultSetMetaData, JdbcWrapper {
    private final List<String> names;
    private final List<SqlType> types;
    private final ColumnOrigin.Source origins;
    private @Nullable Map<String, Integer> byLabel;

    JdbcColumns(List<String> names, List<SqlType> types, ColumnOrigin.Source origins) {
        this.origins = origins;
        this.names = names;
        this.types = types;
    }

    /** Turns JDBC's index, from 1, into a position from 0. */
    static int position(int index, int count, String what) throws SQLException {
        if (index < 1 || index > count) {
            String missing = "there is no " + what + " " + index;
            throw JdbcErrors.invalid(missing + ": the number of " + what + "s is " + count);
        }
        return index - 1;
    }

    SqlType type(int column) throws SQLException {
        return types.get(position(column, types.size(), "column"));
    }

    /** The first column with the label, in any case. */
    int find(String label) throws SQLException {
        if (byLabel == null) {
            byLabel = new HashMap<>();
            for (int i = 0; i < names.size(); i++) {
                byLabel.putIfAbsent(names.get(i).toLowerCase(Locale.ROOT), i + 1);
            }
        }
        Integer column = byLabel.get(label.toLowerCase(Locale.ROOT));
        if (column == null) {
            throw JdbcErrors.of(
                    SqlState.UNDEFINED_COLUMN, "the result has no column \"" + label + "\"");
        }
        return column;
    }

    private Optional<ColumnOrigin> origin(int column) throws SQLException {
        return Optional.ofNullable(origins.origin(position(column, types.size(), "column")));
    }

    private <T> T forAny(int column, T answer) throws SQLException {
        position(column, types.size(), "column");
        return answer;
    }

    @Override
    public int getColumnCount() {
        return types.size();
    }

    @Override
    public String getColumnLabel(int column) throws SQLException {
        return names.get(position(column, names.size(), "column"));
    }

    @Override
    public String getColumnName(int column) throws SQLException {
        return getColumnLabel(column);
    }

    @Override
    public int getColumnType(int column) throws SQLException {
        return JdbcTypes.code(type(column));
    }

    @Override
    public String getColumnTypeName(int column) throws SQLException {
        return JdbcTypes.name(type(column));
    }

    @Override
    public String getColumnClassName(int column) throws SQLException {
        return JdbcTypes.javaClass(type(column)).getName();
    }

    @Override
    public int getPrecision(int column) throws SQLException {
        return JdbcTypes.precision(type(column));
    }

    @Override
    public int getScale(int column) throws SQLException {
        return JdbcTypes.scale(type(column));
    }

    @Override
    public int getColumnDisplaySize(int column) throws SQLException {
        return JdbcTypes.displaySize(type(column));
    }

    @Override
    public boolean isSigned(int column) throws SQLException {
        return type(column).kind().isNumber();
    }

    @Override
    public boolean isCaseSensitive(int column) throws SQLException {
        return type(column).kind().isText();
    }

    @Override
    public boolean isSearchable(int column) throws SQLException {
        return forAny(column, true);
    }

    @Override
    public boolean isAutoIncrement(int column) throws SQLException {
        return origin(column)
                .filter(origin -> RelationMetaData.isAutoIncrement(origin.column()))
                .isPresent();
    }

    @Override
    public boolean isCurrency(int column) throws SQLException {
        return forAny(column, false);
    }

    @Override
    public int isNullable(int column) throws SQLException {
        ColumnOrigin origin = origin(column).orElse(null);
        if (origin == null) {
            return columnNullableUnknown;
        }
        boolean notNull = origin.table().notNull(origin.column().id()) != null;
        return notNull && !origin.padded() ? columnNoNulls : columnNullable;
    }

    @Override
    public String getCatalogName(int column) throws SQLException {
        return forAny(column, "");
    }

    @Override
    public String getSchemaName(int column) throws SQLException {
        return origin(column).map(origin -> origin.table().qualifiedName().schema()).orElse("");
    }

    @Override
    public String getTableName(int column) throws SQLException {
        return origin(column).map(origin -> origin.table().name()).orElse("");
    }

    @Override
    public boolean isReadOnly(int column) throws SQLException {
        return forAny(column, true);
    }

    @Override
    public boolean isWritable(int column) throws SQLException {
        return forAny(column, false);
    }

    @Override
    public boolean isDefinitelyWritable(int column) throws SQLException {
        return forAny(column, false);
    }
}
