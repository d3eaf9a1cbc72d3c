package dev.holdfast.exec.io;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.roaringbitmap.RoaringBitmap;

/** The rows that one load brings to one table. */
public interface RowReader extends AutoCloseable {
    /**
     * Opens an input once its statement holds its locks. Whatever it reads from is closed with the
     * execution's arena.
     */
    interface Opener {
        RowReader open(ReadContext context);
    }

    /** Takes batches on several threads at once. Calls with one {@code worker} never overlap. */
    interface Sink {
        void accept(int worker, InputBatch rows);
    }

    /** Reads some rows of a file again, after its reader was closed. */
    interface Rereader {
        /** A reader of the rows on these lines, in order, and perhaps of others between them. */
        RowReader open(RoaringBitmap lines, ReadContext context);
    }

    /**
     * The columns that it gives, in the order of its vectors. A reader of several files may change
     * these and their types from batch to batch: they are those of the last that it returned.
     */
    List<ColumnDef> columns();

    /**
     * Those of {@link #columns} that turned out to be in no row, and took their defaults. It is
     * known at the end.
     */
    default List<ColumnDef> absentColumns() {
        return List.of();
    }

    List<SqlType> types();

    /** The names of {@link InputBatch#fields}. */
    List<String> fieldNames();

    /** The next batch, never empty and good until the next call; null at the end. */
    @Nullable InputBatch next();

    /**
     * Instead of {@link #next}, gives every batch to a sink, in any order, with worker numbers
     * below {@code threads}. Of several failures, it throws the one that comes first in the file.
     */
    default void readAll(int threads, Sink sink) {
        for (InputBatch rows = next(); rows != null; rows = next()) {
            sink.accept(0, rows);
        }
    }

    /**
     * After {@link #readAll}, a way to some rows that is quicker than opening the file anew, if
     * there is one.
     */
    default @Nullable Rereader rereader() {
        return null;
    }

    /**
     * Whether it may evaluate the default of one of its own columns, for a row that has no value
     * there.
     */
    default boolean fillsDefaults() {
        return true;
    }

    @Override
    default void close() {}
}
