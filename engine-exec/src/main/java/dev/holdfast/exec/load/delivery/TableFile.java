package dev.holdfast.exec.load.delivery;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file, or a sheet of one, that holds rows of a table.
 *
 * @param name its path as the user would write it
 * @param path where its content can be read more than once
 * @param folderValues from the outermost folder inwards
 */
public record TableFile(
        String name, @Nullable String sheet, Path path, long size, List<FolderValue> folderValues) {
    /** What messages call it. */
    public String label() {
        return sheet == null ? name : name + "[" + sheet + "]";
    }
}
