package dev.holdfast.exec.assertion;

import dev.holdfast.core.type.SqlType;
import java.util.List;

/**
 * A key such that a change to a row can affect only those of an assertion's result rows that have
 * the row's key.
 *
 * @param types those of its parts, in which the keys of all the tables are compared
 * @param scans the readings of tables that have the key. A change to any other table may affect
 *     every result row.
 */
public record AssertionKey(List<SqlType> types, List<KeyColumns> scans) {
    /**
     * The key in one reading of a table.
     *
     * @param scan the reading's number, in the order of binding
     * @param strict for each column, whether a row with NULL in it has no bearing on the result
     * @param correlated whether it is in a subquery that asks for one key at a time, and so needs
     *     no other restriction
     */
    public record KeyColumns(
            int scan,
            int tableOid,
            List<Integer> columns,
            List<Boolean> strict,
            boolean correlated) {}
}
