package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.query.Subplan;
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.query.Subqueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Binds a SET list. */
final class SetBinder {
    private final TableDef table;
    private final ExpressionBinder binder;
    private final Coercions coercions;
    private final Map<ColumnDef, Expr> assigned =
            new TreeMap<>(Comparator.comparingInt(ColumnDef::id));

    /** The columns of which only some fields or elements are assigned. */
    private final Set<ColumnDef> partial = new HashSet<>();

    SetBinder(BindContext binding, TableDef table, Scope.Columns columns) {
        this.table = table;
        this.binder =
                new ExpressionBinder(binding, Subqueries.allowedIn(columns.in("UPDATE"), binding));
        this.coercions = new Coercions(binding);
    }

    Assignments bind(List<ChangeSyntax.SetItem> items) {
        for (ChangeSyntax.SetItem item : items) {
            if (!item.path().isEmpty()) {
                assignPart(item);
                continue;
            }
            List<Syntax> values = item.parenthesized() ? fields(item) : List.of(item.value());
            if (values.size() != item.columns().size()) {
                throw SqlState.SYNTAX_ERROR.error(
                        "number of columns does not match number of values");
            }
            for (int i = 0; i < values.size(); i++) {
                assign(table.column(item.columns().get(i)), values.get(i));
            }
        }
        return new Assignments(List.copyOf(assigned.keySet()), List.copyOf(assigned.values()));
    }

    static void requireNoDefault(Syntax element) {
        if (element instanceof Syntax.Default) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "cannot set a field or an element to DEFAULT");
        }
    }

    private void assignPart(ChangeSyntax.SetItem item) {
        String name = item.columns().get(0);
        String field = item.path().get(0).field();
        if (field != null && table.findColumn(name) == null) {
            throw SqlState.UNDEFINED_COLUMN
                    .error("SET target column \"" + name + "." + field + "\" does not exist")
                    .withHint("SET target columns cannot be qualified with the relation name.");
        }
        ColumnDef column = table.column(name);
        requireNoDefault(item.value());
        Expr earlier = partial.add(column) ? null : assigned.remove(column);
        put(
                column,
                binder.withPart(
                        earlier == null ? column.reference() : earlier,
                        name,
                        item.path(),
                        binder.bind(item.value())),
                false);
    }

    private List<Syntax> fields(ChangeSyntax.SetItem item) {
        if (item.value() instanceof Syntax.Row row) {
            return row.fields();
        }
        if (item.value() instanceof Syntax.Subquery subquery) {
            return columnsOf(subquery.query());
        }
        throw SqlState.FEATURE_NOT_SUPPORTED.error(
                "source for a multiple-column UPDATE item must be a sub-SELECT or ROW() expression");
    }

    /**
     * One scalar subquery for each column of a query, which must therefore give the same row each
     * time.
     */
    private List<Syntax> columnsOf(QuerySyntax query) {
        Plan plan =
                ((Subplan) ((Expr.Subquery) binder.bind(new Syntax.Exists(query))).body()).plan();
        if (plan.types().size() > 1 && plan.isVolatile()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "setting several columns from a volatile subquery is not supported");
        }
        List<String> names =
                IntStream.range(0, plan.types().size()).mapToObj(i -> "column" + i).toList();
        QuerySyntax.Source from =
                new QuerySyntax.QuerySource(query, false, new QuerySyntax.Alias("row", names));
        return names.stream()
                .map(name -> List.of(QuerySyntax.Item.column(List.of("row"), name)))
                .<Syntax>map(items -> new Syntax.Subquery(QuerySyntax.Select.of(items, from)))
                .toList();
    }

    private void assign(ColumnDef column, Syntax written) {
        boolean isDefault = written instanceof Syntax.Default;
        Expr value =
                isDefault
                        ? RowAssembler.defaultOf(column)
                        : coercions.assignable(binder.bind(written), column.name(), column.type());
        put(column, value, isDefault);
    }

    private void put(ColumnDef column, Expr value, boolean isDefault) {
        if (!isDefault
                && (column.isGenerated() || column.identity() == ColumnDef.Identity.ALWAYS)) {
            throw SqlState.GENERATED_ALWAYS
                    .error("column \"" + column.name() + "\" can only be updated to DEFAULT")
                    .withDetail(
                            "Column \""
                                    + column.name()
                                    + (column.isGenerated()
                                            ? "\" is a generated column."
                                            : "\" is an identity column defined as GENERATED ALWAYS."));
        }
        if (assigned.put(column, value) != null) {
            throw SqlState.SYNTAX_ERROR.error(
                    "multiple assignments to same column \"" + column.name() + "\"");
        }
    }
}
