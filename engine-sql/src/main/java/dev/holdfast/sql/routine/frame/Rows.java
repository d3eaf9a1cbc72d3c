package dev.holdfast.sql.routine.frame;

import dev.holdfast.core.type.Composite;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.query.Cursor;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What a statement of a routine gave, read one boxed row at a time. */
public final class Rows implements AutoCloseable {
    private final long count;
    private final @Nullable SqlType type;
    private final Deque<RowValue> held = new ArrayDeque<>(1);
    private @Nullable Cursor cursor;
    private @Nullable Batch batch;
    private int position;

    Rows(Result result) {
        this.count = result.count();
        this.cursor = result.rows();
        this.type = cursor == null ? null : recordOf(cursor.names(), cursor.types());
    }

    /** One row, or without a type none. */
    public Rows(@Nullable SqlType type, @Nullable RowValue row) {
        this.count = 0;
        this.type = type;
        if (row != null) {
            held.add(row);
        }
    }

    public static SqlType recordOf(List<String> names, List<SqlType> types) {
        Composite.Field[] fields = new Composite.Field[names.size()];
        Arrays.setAll(fields, i -> new Composite.Field(names.get(i), types.get(i)));
        return SqlType.of(new Composite(null, List.of(fields)));
    }

    /** Whether the statement is one that returns rows, however many. */
    public boolean areReturned() {
        return type != null;
    }

    /** An anonymous record of the columns. */
    public SqlType type() {
        return Objects.requireNonNull(type);
    }

    /** The rows that the statement changed. */
    public long changed() {
        return count;
    }

    public @Nullable RowValue next() {
        return held.isEmpty() ? read() : held.remove();
    }

    /** Passes over the rest of the rows, and returns their number. */
    public long skipRest() {
        long skipped = (long) held.size() + (batch == null ? 0 : batch.size() - position);
        while (cursor != null && (batch = cursor.next()) != null) {
            skipped += batch.size();
        }
        held.clear();
        close();
        return skipped;
    }

    /** Reads the rest of the rows to the heap, so that they outlast the transaction. */
    void detach() {
        for (RowValue row = read(); row != null; row = read()) {
            held.add(row);
        }
    }

    @Override
    public void close() {
        if (cursor != null) {
            cursor.close();
        }
        cursor = null;
        batch = null;
    }

    private @Nullable RowValue read() {
        if (cursor != null && (batch == null || position == batch.size())) {
            batch = cursor.next();
            position = 0;
        }
        if (batch == null) {
            close();
            return null;
        }
        @Nullable Object[] values = new Object[type().fields().size()];
        for (int i = 0; i < values.length; i++) {
            values[i] = batch.column(i).get(position);
        }
        position++;
        return new RowValue(Arrays.asList(values));
    }
}
