package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.sql.ast.Name;
import java.util.List;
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

    /** What a name in the text of the view stood for when the view was made. */
    public ViewDef.@Nullable Input pinned(Definition.NameSpace space, Name name) {
        return view == null ? null : view.input(key(space, name));
    }

    /** Records what a name in the statement's own text stands for. */
    public void note(Definition.NameSpace space, Name name, Definition found) {
        if (view == null) {
            usage.name(new ViewDef.Input(key(space, name), found.oid(), List.of(), List.of()));
        }
    }

    public static String key(Definition.NameSpace space, Name name) {
        return space
                + " "
                + (name.schema() == null ? "" : '"' + name.schema() + "\".")
                + name.name();
    }

    Surroundings with(CommonTable table) {
        return new Surroundings(usage, table, outer, view);
    }

    Surroundings inside(Correlation enclosing) {
        return new Surroundings(usage, commonTables, enclosing, view);
    }
}
