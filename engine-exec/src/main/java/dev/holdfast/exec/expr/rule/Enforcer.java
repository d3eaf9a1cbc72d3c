package dev.holdfast.exec.expr.rule;

import dev.holdfast.core.error.SqlException;
import java.util.List;

/** Checks one rule of one version of a table. It is immutable, and shared by all statements. */
public interface Enforcer {
    /** The constraint's name, or the index's. */
    String name();

    /** The ids of the columns that it reads. */
    List<Integer> columns();

    /** The error for a new row that breaks the rule. */
    SqlException explain(OffendingRow row);

    /** The first line of the error for adding the rule to a table in which some row breaks it. */
    String existingRowsMessage();
}
