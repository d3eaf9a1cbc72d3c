package dev.holdfast.spark.task;

import java.io.Serializable;
import java.util.List;

/**
 * One table's part in a check.
 *
 * @param hasInput false for a parent that has only the rows which the schema has stored
 * @param group the same for tables that refer to one another, and higher than their parents'
 * @param level how many groups lie above it
 * @param stage how many foreign keys with a period lie above it
 * @param rules in the order of {@link TableRules#keys}
 */
public record TablePlan(
        int oid,
        String name,
        String label,
        boolean hasInput,
        int group,
        int level,
        int stage,
        List<KeyRule> rules)
        implements Serializable {
    /** The foreign keys that its rows must obey. */
    public List<KeyRule> references() {
        return hasInput ? rules.stream().filter(KeyRule::isReference).toList() : List.of();
    }
}
