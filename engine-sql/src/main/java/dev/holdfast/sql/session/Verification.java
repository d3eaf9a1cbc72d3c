package dev.holdfast.sql.session;

import dev.holdfast.core.error.SqlException;
import java.util.List;

/** What a verification went through and what it found. A sound database has no problems. */
public record Verification(int tables, long rows, List<SqlException> problems) {}
