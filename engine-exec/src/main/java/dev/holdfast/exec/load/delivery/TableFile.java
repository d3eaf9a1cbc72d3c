package dev.holdfast.exec.load.delivery;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.io.DeclaredForm;
import dev.holdfast.exec.io.FormOptions;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file, or a sheet of one, that holds rows of a table.
 *
 * @param name its path as the user would write it
 * @param path where its content can be read more than once
 * @param folderValues from the outermost folder inwards
 * @param declared what the schema says of its form, or null
 * @param partition if it is named after a partition, the window on that
 */
public record TableFile(
        String name,
        @Nullable String sheet,
        Path path,
        long size,
        List<FolderValue> folderValues,
        @Nullable DeclaredForm declared,
        @Nullable TableDef partition) {
    public TableFile(
            String name,
            @Nullable String sheet,
            Path path,
            long size,
            List<FolderValue> folderValues) {
        this(name, sheet, path, size, folderValues, null, null);
    }

    public TableFile with(DeclaredForm form) {
        return new TableFile(name, sheet, path, size, folderValues, form, partition);
    }

    /** The same file, as one of a table or of a window on it. */
    TableFile of(TableDef table) {
        return new TableFile(
                name, sheet, path, size, folderValues, declared, table.isWindow() ? table : null);
    }

    /** The options for this file, given those that the user has set for all. */
    public FormOptions form(FormOptions given) {
        return declared == null ? given : declared.under(given);
    }

    /** What messages call it. */
    public String label() {
        return sheet == null ? name : name + "[" + sheet + "]";
    }
}
