package dev.holdfast.core.vector;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Some rows, as one vector per column. A column that nobody reads may be absent. */
public final class Batch {
    /** The rows in a full batch. No result may depend on it; the property lets tests show that. */
    public static final int DEFAULT_ROWS = Integer.getInteger("holdfast.batchRows", 4096);

    private final @Nullable Vector[] columns;
    private int size;

    public Batch(int width) {
        this.columns = new Vector[width];
    }

    public static Batch of(int size, Vector... columns) {
        Batch batch = new Batch(columns.length);
        System.arraycopy(columns, 0, batch.columns, 0, columns.length);
        return batch.resize(size);
    }

    public int size() {
        return size;
    }

    public int width() {
        return columns.length;
    }

    public Batch resize(int rows) {
        size = rows;
        return this;
    }

    public Vector column(int index) {
        return Objects.requireNonNull(columns[index], "the column was not projected");
    }

    public boolean has(int index) {
        return index < columns.length && columns[index] != null;
    }

    public void put(int index, @Nullable Vector vector) {
        columns[index] = vector;
    }

    /** Becomes the rows of {@code source} at {@code positions}, in vectors from {@code arena}. */
    public Batch gather(Batch source, int[] positions, int count, Arena arena) {
        for (int i = 0; i < source.width(); i++) {
            if (source.has(i)) {
                own(i, source, arena).gather(source.column(i), positions, count);
            }
        }
        return resize(count);
    }

    /** Adds a run of the rows of {@code source}, in vectors from {@code arena}. */
    public Batch append(Batch source, int from, int count, Arena arena) {
        for (int i = 0; i < source.width(); i++) {
            if (source.has(i)) {
                own(i, source, arena).copyRun(source.column(i), from, size, count);
            }
        }
        return resize(size + count);
    }

    private Vector own(int index, Batch source, Arena arena) {
        if (columns[index] == null) {
            columns[index] = arena.vector(source.column(index).type());
        }
        return column(index);
    }
}
