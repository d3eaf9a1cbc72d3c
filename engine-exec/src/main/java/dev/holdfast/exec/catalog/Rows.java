package dev.holdfast.exec.catalog;

import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.system.ObjectNames;
import dev.holdfast.catalog.system.SystemView;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.context.QueryContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The rows of one relation as they are written, and what they are computed from. */
final class Rows {
    private final SystemView view;
    private final String database;
    private final ObjectNames names;
    private final Map<String, List<ColumnDef>> columns;
    private final @Nullable Object[] blank;
    private final List<Row> list = new ArrayList<>();
    private final Map<Integer, Map<Object, List<Row>>> indexes = new HashMap<>();

    /** Null once the rows are written. */
    private @Nullable QueryContext context;

    private boolean readsStatement;

    Rows(SystemView view, QueryContext context) {
        this.database = context.database();
        this.view = view;
        this.context = context;
        this.names = context.objectNames();
        this.columns =
                view.storedColumns().stream().collect(Collectors.groupingBy(ColumnDef::name));
        this.blank = new Object[view.storedColumns().size()];
        view.notNull().forEach(id -> blank[id] = zero(view.storedColumns().get(id).type()));
    }

    /**
     * For what may change while the catalog stays the same, such as a setting. Rows that ask for it
     * last for one statement.
     */
    QueryContext context() {
        readsStatement = true;
        return Objects.requireNonNull(context);
    }

    /** Ends the writing. Returns whether the rows hold for as long as {@link #names} does. */
    boolean finish() {
        context = null;
        return !readsStatement;
    }

    String database() {
        return database;
    }

    Catalog catalog() {
        return names.catalog();
    }

    ObjectNames names() {
        return names;
    }

    /** The name of the one role. */
    String owner() {
        return names.user();
    }

    /** A new row, with zero, false or nothing in the columns that are never NULL. */
    Row add() {
        Row row = new Row(this, blank.clone());
        list.add(row);
        return row;
    }

    List<Row> list() {
        return list;
    }

    /** The rows that have a value in a column. */
    List<Row> with(int column, @Nullable Object value) {
        return value == null
                ? List.of()
                : indexes.computeIfAbsent(
                                column,
                                key ->
                                        list.stream()
                                                .filter(row -> row.get(column) != null)
                                                .collect(
                                                        Collectors.groupingBy(
                                                                row ->
                                                                        Objects.requireNonNull(
                                                                                row.get(column)))))
                        .getOrDefault(value, List.of());
    }

    boolean has(String column) {
        return columns.containsKey(column);
    }

    /** Two, where an array of the first release stands beside a vector. */
    List<ColumnDef> columnsNamed(String name) {
        List<ColumnDef> named = columns.get(name);
        if (named == null) {
            throw new IllegalArgumentException(view.name() + " has no column " + name);
        }
        return named;
    }

    private Object zero(SqlType type) {
        return switch (type.kind()) {
            case BOOLEAN -> false;
            case TEXT -> "";
            case BYTEA -> new byte[0];
            case ARRAY, INT2VECTOR, OIDVECTOR -> List.of();
            default -> boxed(0, type);
        };
    }

    /** A boolean in a column of text is the standard's YES or NO. */
    Object boxed(Object value, SqlType type) {
        return switch (type.kind()) {
            case TEXT -> value instanceof Boolean truth ? (truth ? "YES" : "NO") : value.toString();
            case SMALLINT, INTEGER -> ((Number) value).intValue();
            case BIGINT -> ((Number) value).longValue();
            case REAL -> ((Number) value).floatValue();
            case REGPROC, REGTYPE ->
                    value instanceof Integer oid ? names.label(type.kind(), oid) : value;
            default -> value;
        };
    }
}
