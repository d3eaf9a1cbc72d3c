package dev.holdfast.exec.load.files;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a file brings to its table.
 *
 * @param columns those of the file, and then those that only its folders give
 * @param folderTexts the values of the latter
 */
record FileShape(
        List<ColumnDef> columns, List<SqlType> types, List<@Nullable String> folderTexts) {}
