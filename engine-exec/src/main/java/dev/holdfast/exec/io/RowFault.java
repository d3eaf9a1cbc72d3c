package dev.holdfast.exec.io;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.Offence;
import dev.holdfast.core.error.SqlException;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row, or one value of it, that could not be read.
 *
 * @param index the row's place in its batch
 * @param column null if the whole row is at fault
 * @param text the value as it was written
 */
public record RowFault(
        int index, @Nullable ColumnDef column, @Nullable String text, SqlException error) {
    /** The error, as that of the row at {@code position} in the input of {@code table}. */
    public SqlException blame(TableDef table, long position) {
        return error.withOffence(
                column == null
                        ? new Offence(table.name(), null, List.of(), List.of(), position)
                        : new Offence(
                                table.name(),
                                null,
                                List.of(column.name()),
                                Collections.singletonList(text),
                                position));
    }
}
