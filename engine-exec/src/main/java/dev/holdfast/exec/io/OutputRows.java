package dev.holdfast.exec.io;

import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.vector.Batch;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a format writes to a file.
 *
 * @param batches each is good until the next is asked for; null at the end
 */
public record OutputRows(
        List<String> names, List<SqlType> types, Supplier<@Nullable Batch> batches) {}
