package dev.holdfast.sql.bind.query;

import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a statement may change, joined to other FROM items. The target's columns are at
 * their ids, then comes its row id, then the other items.
 */
public record TargetRows(Plan plan, Scope.Columns columns) {
    /** A target row comes once for each of its matches. */
    public static TargetRows bind(
            BindContext binding,
            TableDef table,
            @Nullable String alias,
            List<QuerySyntax.Source> from,
            @Nullable Syntax where) {
        FromBinder binder = new FromBinder(binding);
        binder.addTarget(table, alias);
        from.forEach(binder::add);
        return new TargetRows(binder.plan(where), binder.scope("WHERE").columns());
    }

    /** The row id is NULL beside a source row that has no match. */
    public static TargetRows merge(
            BindContext binding,
            TableDef table,
            @Nullable String alias,
            QuerySyntax.Source source,
            Syntax on,
            boolean keepUnmatchedSource) {
        FromBinder binder = new FromBinder(binding);
        binder.addTarget(table, alias);
        binder.add(source, keepUnmatchedSource, on);
        return new TargetRows(binder.plan(null), binder.scope("MERGE").columns());
    }
}
