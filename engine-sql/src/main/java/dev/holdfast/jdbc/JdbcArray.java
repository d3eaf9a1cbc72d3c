package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.sql.session.Argument;
import java.sql.Array;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An array of one dimension, held in full. */
final class JdbcArray implements Array {
    private final SqlType elementType;
    private final List<@Nullable Object> elements;
    private final ZoneId zone;

    JdbcArray(SqlType elementType, List<@Nullable Object> elements, ZoneId zone) {
        this.elementType = elementType;
        this.elements = elements;
        this.zone = zone;
    }

    /** Converts Java values to the type, without applying its length or precision. */
    static JdbcArray of(SqlType type, @Nullable Object[] values, ZoneId zone) throws SQLException {
        SqlType elementType = type.unbounded();
        List<@Nullable Object> elements = new ArrayList<>();
        for (Object value : values) {
            Argument argument =
                    JdbcArguments.of(
                            value instanceof Enum<?> constant ? constant.name() : value, null);
            Object given = argument.value();
            elements.add(
                    given == null
                            ? null
                            : ValueText.parse(
                                    elementType,
                                    ValueText.format(argument.type(), given, zone),
                                    zone));
        }
        return new JdbcArray(elementType, elements, zone);
    }

    Argument argument() {
        return new Argument(SqlType.arrayOf(elementType.unbounded()), elements);
    }

    Object[] toArray(Class<?> component) {
        @Nullable Object[] values =
                (Object[]) java.lang.reflect.Array.newInstance(component, elements.size());
        for (int i = 0; i < values.length; i++) {
            Object element = elements.get(i);
            values[i] =
                    element == null
                            ? null
                            : new JdbcValue(elementType, element, zone).to(component);
        }
        return values;
    }

    @Override
    public String getBaseTypeName() {
        return JdbcTypes.name(elementType);
    }

    @Override
    public int getBaseType() {
        return JdbcTypes.code(elementType);
    }

    @Override
    public Object getArray() {
        return toArray(
                elementType.kind() == TypeKind.SMALLINT
                        ? Short.class
                        : JdbcTypes.javaClass(elementType));
    }

    @Override
    public Object getArray(Map<String, Class<?>> map) {
        return getArray();
    }

    @Override
    public Object getArray(long index, int count) throws SQLException {
        return new JdbcArray(elementType, slice(index, count), zone).getArray();
    }

    @Override
    public Object getArray(long index, int count, Map<String, Class<?>> map) throws SQLException {
        return getArray(index, count);
    }

    @Override
    public ResultSet getResultSet() throws SQLException {
        return getResultSet(1, elements.size());
    }

    @Override
    public ResultSet getResultSet(Map<String, Class<?>> map) throws SQLException {
        return getResultSet();
    }

    @Override
    public ResultSet getResultSet(long index, int count) throws SQLException {
        List<@Nullable Object[]> rows = new ArrayList<>();
        for (Object element : slice(index, count)) {
            rows.add(new Object[] {(int) index + rows.size(), element});
        }
        return new JdbcResultSet(
                RowWindow.of(
                        List.of("INDEX", "VALUE"), List.of(SqlType.INTEGER, elementType), rows),
                zone);
    }

    @Override
    public ResultSet getResultSet(long index, int count, Map<String, Class<?>> map)
            throws SQLException {
        return getResultSet(index, count);
    }

    /** It holds nothing but heap memory. */
    @Override
    public void free() {}

    @Override
    public String toString() {
        return ValueText.format(SqlType.arrayOf(elementType), elements, zone);
    }

    private List<@Nullable Object> slice(long index, int count) throws SQLException {
        if (index < 1 || index > elements.size() + 1L || count < 0) {
            throw JdbcErrors.of(
                    SqlState.ARRAY_SUBSCRIPT_ERROR,
                    "the array has " + elements.size() + " elements, so none at " + index);
        }
        return elements.subList(
                (int) index - 1, (int) Math.min(elements.size(), index - 1 + count));
    }
}
