package dev.holdfast.cli.print;

import org.jspecify.annotations.Nullable;

/** Prints the rows of one result as they come, in bounded memory. */
public interface RowPrinter extends AutoCloseable {
    /** Takes over the text of each cell, null for NULL. */
    void row(@Nullable String[] cells);

    /** Says that every row has come, which is not so after an error. */
    default void complete() {}

    @Override
    void close();
}
