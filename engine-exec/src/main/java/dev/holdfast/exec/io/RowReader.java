package dev.holdfast.exec.io;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows that one load brings to one table. */
public interface RowReader extends AutoCloseable {
    /**
     * Opens an input once its statement holds its locks. Whatever it reads from is closed with the
     * execution's arena.
     */
    interface Opener {
        RowReader open(ReadContext context);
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

    @Override
    default void close() {}
}
