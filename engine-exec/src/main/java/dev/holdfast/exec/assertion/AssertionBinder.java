package dev.holdfast.exec.assertion;

import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.query.Plan;
import java.util.List;
import java.util.function.Function;

/** Makes a plan of an assertion's text, which only the SQL front end can read. */
public interface AssertionBinder {
    /**
     * The rows that break an assertion, and their columns' names. A condition other than NOT EXISTS
     * gives one row of no columns if it is false.
     */
    record Query(Plan plan, List<String> names) {}

    /**
     * {@code tableRows} is asked for the rows of each table in the text, in an order that is the
     * same each time.
     */
    Query bind(AssertionDef assertion, Catalog catalog, Function<TableDef, Plan> tableRows);
}
