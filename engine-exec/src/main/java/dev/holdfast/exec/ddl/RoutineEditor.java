package dev.holdfast.exec.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AssertionDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.RoutineBody;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.exec.assertion.AssertionViolations;
import dev.holdfast.exec.context.QueryContext;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Creates and replaces routines. A call holds only an OID, so nothing that calls a routine changes
 * with it, but for the indexes that store its values and the assertions that must still hold.
 */
public final class RoutineEditor {
    private final DdlContext context;
    private final SchemaEditor editor;

    public RoutineEditor(DdlContext context) {
        this.context = context;
        this.editor = new SchemaEditor(context);
    }

    public void put(RoutineDef routine) {
        RoutineDef old = (RoutineDef) context.catalog().find(routine.oid());
        editor.put(routine);
        if (old == null
                || (old.body().equals(routine.body())
                        && old.options().strict() == routine.options().strict()
                        && old.options().settings().equals(routine.options().settings()))) {
            return;
        }
        Set<Integer> changed = withCallers(routine);
        for (int oid :
                context.catalog().dependenciesOn(changed).stream()
                        .map(each -> each.dependent().oid())
                        .distinct()
                        .toList()) {
            Definition user = context.catalog().get(oid);
            if (user instanceof TableDef table) {
                reindex(table, changed);
            } else if (user instanceof AssertionDef assertion) {
                recheck(assertion);
            }
        }
    }

    /**
     * The OIDs of the routine, and of the routines and views that may call it. A quoted body may if
     * it has the name.
     */
    private Set<Integer> withCallers(RoutineDef routine) {
        Catalog catalog = context.catalog();
        List<RoutineDef> all = catalog.all(RoutineDef.class);
        Set<Integer> found = new HashSet<>(Set.of(routine.oid()));
        for (Deque<Definition> todo = new ArrayDeque<>(List.of(routine)); !todo.isEmpty(); ) {
            Definition called = todo.remove();
            String name = called.name().toLowerCase(Locale.ROOT);
            Stream.concat(
                            catalog.dependenciesOn(Set.of(called.oid())).stream()
                                    .map(each -> catalog.get(each.dependent().oid()))
                                    .filter(
                                            user ->
                                                    user instanceof RoutineDef
                                                            || user instanceof ViewDef),
                            all.stream()
                                    .filter(
                                            other ->
                                                    other.body()
                                                                    instanceof
                                                                    RoutineBody.Quoted quoted
                                                            && quoted.text()
                                                                    .toLowerCase(Locale.ROOT)
                                                                    .contains(name)))
                    .forEach(
                            caller -> {
                                if (found.add(caller.oid())) {
                                    todo.add(caller);
                                }
                            });
        }
        return found;
    }

    /** A stale index would let duplicates in, and hide rows from queries. */
    private void reindex(TableDef table, Set<Integer> changed) {
        Map<Integer, Expr> stale = new HashMap<>();
        for (ColumnDef column : table.storedColumns()) {
            Expr value = column.generation();
            if (column.isHidden()
                    && value != null
                    && Dependency.ofExpression(Part.whole(table.oid()), value).stream()
                            .anyMatch(need -> changed.contains(need.target().oid()))) {
                stale.put(column.id(), value);
            }
        }
        if (!stale.isEmpty()) {
            editor.alter(table, stale, new FailWithReport(context));
        }
    }

    private void recheck(AssertionDef assertion) {
        assertion.tables().forEach(context::lockExclusive);
        try (QueryContext latest = new QueryContext(context.tables().latest(), List.of())) {
            new AssertionViolations(context.assertions().planOf(assertion, context.catalog()))
                    .requireNone(latest);
        }
    }
}
