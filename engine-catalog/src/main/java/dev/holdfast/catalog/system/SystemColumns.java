package dev.holdfast.catalog.system;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.type.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/** Declares the columns of the catalog's relations. */
public final class SystemColumns {
    private static final Map<String, SqlType> TYPES =
            Map.of(
                    "int",
                    SqlType.INTEGER,
                    "int2",
                    SqlType.SMALLINT,
                    "bool",
                    SqlType.BOOLEAN,
                    "bytea",
                    SqlType.BYTEA,
                    "int[]",
                    SqlType.arrayOf(SqlType.INTEGER),
                    "int2[]",
                    SqlType.arrayOf(SqlType.SMALLINT));

    private SystemColumns() {}

    /** A declaration is a list of {@code name:type}, or of bare names for text, between spaces. */
    static List<ColumnDef> of(String declaration) {
        List<ColumnDef> columns = new ArrayList<>();
        for (String column : declaration.split(" ", -1)) {
            String[] parts = column.split(":", -1);
            columns.add(
                    new ColumnDef(
                            columns.size(),
                            parts[0],
                            parts.length == 1
                                    ? SqlType.TEXT
                                    : Objects.requireNonNull(TYPES.get(parts[1])),
                            null,
                            ColumnDef.Identity.NONE));
        }
        return List.copyOf(columns);
    }

    /** The {@code attnum} of each column. */
    public static List<Integer> numbers(List<Integer> ids) {
        return ids.stream().map(id -> id + 1).toList();
    }

    /** The columns of a relation of any kind, as its queries see them. */
    public static List<ColumnDef> of(Definition relation) {
        if (relation instanceof ViewDef view) {
            return IntStream.range(0, view.columnNames().size())
                    .mapToObj(
                            id ->
                                    new ColumnDef(
                                            id,
                                            view.columnNames().get(id),
                                            view.columnTypes().get(id),
                                            null,
                                            ColumnDef.Identity.NONE))
                    .toList();
        }
        return relation instanceof TableDef table
                ? table.columns()
                : relation instanceof SystemView view ? view.columns() : List.of();
    }
}
