package dev.holdfast.sql.session;

import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a statement takes and gives.
 *
 * @param columns null if it returns no rows
 * @param onlyReads whether it is a query that changes and locks nothing
 */
public record Signature(
        List<SqlType> parameterTypes, @Nullable ResultColumns columns, boolean onlyReads) {}
