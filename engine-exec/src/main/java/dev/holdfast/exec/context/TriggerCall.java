package dev.holdfast.exec.context;

import dev.holdfast.catalog.schema.TableDef;
import java.util.List;

/**
 * Why a trigger function runs, in the words of its {@code TG_} variables. The function is looked up
 * once for all the rows that are fired with the same object.
 *
 * @param when BEFORE or AFTER
 * @param level ROW or STATEMENT
 * @param operation INSERT, UPDATE, DELETE or TRUNCATE
 */
public record TriggerCall(
        String name,
        String when,
        String level,
        String operation,
        TableDef table,
        List<String> arguments) {}
