package dev.holdfast.exec.load.delivery;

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
 */
public record TableFile(
        String name,
        @Nullable String sheet,
        Path path,
        long size,
        List<FolderValue> folderValues,
        @Nullable DeclaredForm declared) {
    public TableFile(
            String name,
            @Nullable String sheet,
            Path path,
            long size,
            List<FolderValue> folderValues) {
        this(name, sheet, path, size, folderValues, null);
    }

    public TableFile with(DeclaredForm form) {
        return new TableFile(name, sheet, path, size, folderValues, form);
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
