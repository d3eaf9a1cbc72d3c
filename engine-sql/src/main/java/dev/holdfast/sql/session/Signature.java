package dev.holdfast.sql.session;

import dev.holdfast.core.type.SqlType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a statement takes and gives. {@code columns} is null if it returns no rows. */
public record Signature(List<SqlType> parameterTypes, @Nullable ResultColumns columns) {}
