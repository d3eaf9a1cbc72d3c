package dev.holdfast.jdbc;

import com.google.re2j.Pattern;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueOrder;
import java.sql.ResultSet;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A result of DatabaseMetaData as it is built. */
final class MetaTable {
    private final List<String> names = new ArrayList<>();
    private final List<SqlType> types = new ArrayList<>();
    private final List<@Nullable Object[]> rows = new ArrayList<>();

    /**
     * {@code heading} is names between spaces. A column is text unless its name ends in {@code
     * :int}, {@code :short}, {@code :long} or {@code :bool}.
     */
    MetaTable(String heading) {
        for (String column : heading.split(" ", -1)) {
            String[] parts = column.split(":", 2);
            names.add(parts[0]);
            types.add(
                    switch (parts.length == 1 ? "" : parts[1]) {
                        case "int" -> SqlType.INTEGER;
                        case "short" -> SqlType.SMALLINT;
                        case "long" -> SqlType.BIGINT;
                        case "bool" -> SqlType.BOOLEAN;
                        default -> SqlType.TEXT;
                    });
        }
    }

    /** Whether a name fits a LIKE pattern. A null pattern fits all. */
    static Predicate<String> like(@Nullable String pattern) {
        if (pattern == null) {
            return name -> true;
        }
        StringBuilder regex = new StringBuilder();
        int[] points = pattern.codePoints().toArray();
        for (int i = 0; i < points.length; i++) {
            boolean escaped = points[i] == '\\' && i + 1 < points.length;
            int point = escaped ? points[++i] : points[i];
            regex.append(
                    !escaped && point == '%'
                            ? ".*"
                            : !escaped && point == '_'
                                    ? "."
                                    : "\\x{" + Integer.toHexString(point) + "}");
        }
        return Pattern.compile(regex.toString(), Pattern.DOTALL)::matches;
    }

    /** Columns beyond the last value are NULL. */
    MetaTable add(@Nullable Object... values) {
        @Nullable Object[] row = Arrays.copyOf(values, names.size());
        Arrays.setAll(
                row, i -> row[i] instanceof Short number ? (Object) number.intValue() : row[i]);
        rows.add(row);
        return this;
    }

    /** The rows in the order of some columns, none of which has a NULL. */
    ResultSet sortedBy(String... keys) {
        // The sort is stable, so the first key goes last.
        for (int i = keys.length - 1; i >= 0; i--) {
            int column = names.indexOf(keys[i]);
            rows.sort(
                    (left, right) ->
                            ValueOrder.compare(
                                    types.get(column),
                                    Objects.requireNonNull(left[column]),
                                    Objects.requireNonNull(right[column])));
        }
        return result();
    }

    ResultSet result() {
        return new JdbcResultSet(RowWindow.of(names, types, rows), ZoneOffset.UTC);
    }
}
