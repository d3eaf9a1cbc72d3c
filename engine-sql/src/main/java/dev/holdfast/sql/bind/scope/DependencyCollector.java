package dev.holdfast.sql.bind.scope;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.ViewDef;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Collects the relations and columns that a statement reads. A view depends on those of its query.
 */
public final class DependencyCollector {
    private final Map<String, ViewDef.Input> inputs = new LinkedHashMap<>();
    private final Set<Part> parts = new LinkedHashSet<>();
    private final IdentityHashMap<Expr, Part> origins = new IdentityHashMap<>();

    private boolean callsRoutine;

    void noteRoutineCall() {
        callsRoutine = true;
    }

    /** Whether the statement calls a routine that a user defined, also through a view. */
    public boolean callsRoutine() {
        return callsRoutine;
    }

    void addName(ViewDef.Input input) {
        inputs.putIfAbsent(input.written(), input);
        parts.add(Part.whole(input.oid()));
    }

    /** Adds the columns to a name that is in FROM. */
    public void addColumns(ViewDef.Input input) {
        inputs.put(input.written(), input);
    }

    /** Says which column of a table this very expression stands for. */
    public void declare(Expr column, Part origin) {
        origins.put(column, origin);
    }

    /** Records the column, or every column of a whole row. */
    public Expr use(Expr column) {
        for (Expr part : column.children()) {
            use(part);
        }
        Part origin = origins.get(column);
        if (origin != null) {
            parts.add(origin);
        }
        return column;
    }

    public void use(Part part) {
        parts.add(part);
    }

    public List<ViewDef.Input> inputs() {
        return List.copyOf(inputs.values());
    }

    public List<Part> parts() {
        return List.copyOf(parts);
    }
}
