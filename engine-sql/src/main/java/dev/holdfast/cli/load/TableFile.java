package dev.holdfast.cli.load;

import dev.holdfast.catalog.schema.TableDef;
import java.nio.file.Path;

/**
 * A file and the table that takes it.
 *
 * @param name as the user gave it
 * @param path a file that can be read more than once
 */
record TableFile(TableDef table, String name, Path path) {
    long size() {
        return path.toFile().length();
    }
}
