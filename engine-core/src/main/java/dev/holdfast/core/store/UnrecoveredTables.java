package dev.holdfast.core.store;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.Table;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The tables whose recovery met a damaged page. They can only be dropped. Until then the log has
 * what their pages lack, so no checkpoint may replace it.
 */
final class UnrecoveredTables {
    private final Map<Table, SqlException> damage = new ConcurrentHashMap<>();

    /** Runs a step of a table's recovery, unless an earlier one has failed. */
    void attempt(Table table, Runnable step) {
        try {
            if (!damage.containsKey(table)) {
                step.run();
            }
        } catch (SqlException e) {
            if (e.state() != SqlState.DATA_CORRUPTED) {
                throw e;
            }
            damage.put(table, e);
        }
    }

    boolean isEmpty() {
        return anyDurable().isEmpty();
    }

    void requireEmpty() {
        anyDurable().ifPresent(this::requireAbsent);
    }

    void requireAbsent(Table table) {
        SqlException met = damage.isEmpty() ? null : damage.get(table);
        if (met != null) {
            throw met.state()
                    .error(met.getMessage())
                    .withDetail(
                            "The table that has this page could not be recovered, and no checkpoint is taken while it exists.")
                    .withHint(
                            "Restore a backup, or drop the table. Verifying the database names it.");
        }
    }

    void forget(Table table) {
        damage.remove(table);
    }

    private Optional<Table> anyDurable() {
        return damage.keySet().stream().filter(table -> table.lifetime().isDurable()).findAny();
    }
}
