package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.RoutineDef;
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
public record QueryEnvironment(
        DependencyCollector dependencies,
        QueryComplexity complexity,
        @Nullable CommonTable commonTables,
        @Nullable Correlation outer,
        @Nullable ViewDef view) {
    /** The environment of a whole statement, which nothing encloses. */
    public static QueryEnvironment none() {
        return new QueryEnvironment(
                new DependencyCollector(), new QueryComplexity(), null, null, null);
    }

    /** What a name in the text of the view stood for when the view was made. */
    public ViewDef.@Nullable Input pinned(Definition.NameSpace space, Name name) {
        return view == null ? null : view.input(key(space, name));
    }

    /** Records what a name in the statement's own text stands for. */
    void recordName(Definition.NameSpace space, Name name, Definition found) {
        if (view == null) {
            dependencies.addName(
                    new ViewDef.Input(key(space, name), found.oid(), List.of(), List.of()));
        }
    }

    void recordRoutine(Name name, RoutineDef routine) {
        dependencies.noteRoutineCall();
        if (view == null) {
            dependencies.addName(
                    new ViewDef.Input(key(name, routine), routine.oid(), List.of(), List.of()));
        }
    }

    /** One name may stand for several routines. */
    public static String key(Name name, RoutineDef routine) {
        return key(Definition.NameSpace.ROUTINE, name) + " " + routine.oid();
    }

    public static String key(Definition.NameSpace space, Name name) {
        return space
                + " "
                + (name.schema() == null ? "" : '"' + name.schema() + "\".")
                + name.name();
    }

    public QueryEnvironment with(CommonTable table) {
        return new QueryEnvironment(dependencies, complexity, table, outer, view);
    }

    public QueryEnvironment inside(Correlation enclosing) {
        enclosing.parent = outer;
        return new QueryEnvironment(dependencies, complexity, commonTables, enclosing, view);
    }

    /** The text of a view sees nothing of the query that reads the view. */
    public QueryEnvironment inside(ViewDef inner) {
        return new QueryEnvironment(dependencies, complexity, null, null, inner);
    }

    /** The innermost entry of WITH that has the name. */
    public @Nullable CommonTable commonTable(Name name) {
        CommonTable table = name.schema() == null ? commonTables : null;
        while (table != null && !table.name().equals(name.name())) {
            table = table.earlier();
        }
        return table;
    }
}
