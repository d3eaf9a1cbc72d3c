package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.schema.ViewDef;
import org.jspecify.annotations.Nullable;

/**
 * What a query can see apart from its own FROM clause and the catalog.
 *
 * @param outer the enclosing query, for a subquery
 * @param view the view whose text is being bound
 */
public record Surroundings(
        Usage usage,
        @Nullable CommonTable commonTables,
        @Nullable Correlation outer,
        @Nullable ViewDef view) {
    /** Those of a whole statement. */
    public static Surroundings none() {
        return new Surroundings(new Usage(), null, null, null);
    }

    Surroundings with(CommonTable table) {
        return new Surroundings(usage, table, outer, view);
    }

    Surroundings inside(Correlation enclosing) {
        return new Surroundings(usage, commonTables, enclosing, view);
    }
}
