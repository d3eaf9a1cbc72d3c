package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.exec.load.delivery.Notice;
import dev.holdfast.exec.load.delivery.TableFile;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a file that was read to its end.
 *
 * @param linesBefore what is added to a line of the file to give its place in the table's input
 * @param delimited whether it is text in rows and fields, to which options such as --null apply
 * @param findings phrases on its form
 * @param fields what the {@link InputBatch#fields} of its rows are
 * @param folderValues the text that its folders give to the columns that it lacks, null for NULL
 */
public record FileSummary(
        TableFile file,
        long linesBefore,
        long rows,
        boolean delimited,
        List<String> findings,
        List<Notice> notices,
        List<Field> fields,
        Map<ColumnDef, @Nullable String> folderValues) {
    /**
     * A field of a file's rows.
     *
     * @param column null if it is not loaded
     * @param ignored whether the user has asked for that
     */
    public record Field(String name, @Nullable ColumnDef column, boolean ignored) {}
}
