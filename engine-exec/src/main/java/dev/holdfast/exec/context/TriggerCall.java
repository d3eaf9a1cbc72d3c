package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.vector.Batch;
import java.util.List;
import java.util.Map;

/**
 * Why a trigger function runs, in the words of its {@code TG_} variables. The function is looked up
 * once for all the rows that are fired with the same object.
 *
 * @param when BEFORE or AFTER
 * @param level ROW or STATEMENT
 * @param operation INSERT, UPDATE, DELETE or TRUNCATE
 * @param transitionTables by name; their columns are by id
 */
public record TriggerCall(
        String name,
        String when,
        String level,
        String operation,
        TableDef table,
        List<String> arguments,
        Map<String, List<Batch>> transitionTables) {}
