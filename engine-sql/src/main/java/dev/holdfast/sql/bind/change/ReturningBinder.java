package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Comparison;
import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.query.SelectList;
import dev.holdfast.sql.bind.query.Subqueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.bind.scope.TableOid;
import dev.holdfast.sql.bind.scope.WholeRow;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Binds RETURNING. The target's own name means the row as it is left, and OLD and NEW its two
 * versions.
 */
final class ReturningBinder {
    private final BindContext binding;
    private final TableDef table;
    private final String qualifier;
    private final Set<RowAction> actions;

    /** {@code actions} has what the statement may do to a row. */
    ReturningBinder(
            BindContext binding, TableDef table, @Nullable String alias, Set<RowAction> actions) {
        this.binding = binding;
        this.table = table;
        this.qualifier = Objects.requireNonNullElse(alias, table.name());
        this.actions = actions;
    }

    /**
     * {@code source} is over {@code base} columns, which start with the old row if there can be
     * one.
     */
    @Nullable Returning bind(ChangeSyntax.ReturningList list, Scope.Columns source, int base) {
        if (list.items().isEmpty()) {
            return null;
        }
        List<Scope.Field> fields = new ArrayList<>();
        for (Scope.Field field : source.fields()) {
            boolean ofTarget = field.qualifier().equals(qualifier);
            if (ofTarget && field.kind() == Scope.Field.Kind.HIDDEN) {
                continue;
            }
            // A row that is updated may move, so its old place would mislead.
            if (ofTarget && !field.isShown()) {
                if (actions.equals(Set.of(RowAction.DELETE))) {
                    fields.add(field);
                }
                continue;
            }
            fields.add(
                    ofTarget
                            ? new Scope.Field(
                                            qualifier,
                                            field.name(),
                                            written(table.column(field.name()), base))
                                    .in(new WholeRow(table, null))
                            : field);
        }
        if (table.findColumn(TableOid.NAME) == null) {
            fields.add(TableOid.field(qualifier, table, base, null, binding.catalog()));
        }
        Scope.Columns columns = new Scope.Columns("RETURNING", fields);
        List<Scope.Field> versions = new ArrayList<>();
        for (ColumnDef column : table.columns()) {
            Expr before = unless(RowAction.INSERT, column.reference(), base);
            Expr after = unless(RowAction.DELETE, written(column, base), base);
            versions.add(
                    new Scope.Field(list.oldName(), column.name(), before)
                            .in(
                                    new WholeRow(
                                            table,
                                            unless(RowAction.INSERT, Expr.Constant.TRUE, base))));
            versions.add(
                    new Scope.Field(list.newName(), column.name(), after)
                            .in(
                                    new WholeRow(
                                            table,
                                            unless(RowAction.DELETE, Expr.Constant.TRUE, base))));
        }
        versions.removeIf(
                version ->
                        columns.fields().stream()
                                .anyMatch(field -> field.qualifier().equals(version.qualifier())));
        Scope scope =
                new VersionScope(
                        columns,
                        new Scope.Columns("RETURNING", versions),
                        actions.size() == RowAction.values().length
                                ? Returning.action(table, base)
                                : null);
        List<QuerySyntax.Item> items =
                list.items().stream().flatMap(item -> expand(item, versions)).toList();
        SelectList bound =
                SelectList.bind(items, columns, Subqueries.allowedIn(scope, binding), binding);
        return new Returning(
                table,
                base,
                bound.names(),
                bound.values().stream().map(new Coercions(binding)::known).toList());
    }

    private record VersionScope(
            Scope.Columns columns, Scope.Columns versions, @Nullable Expr mergeAction)
            implements Scope {
        @Override
        public @Nullable Expr intercept(Syntax syntax) {
            return syntax instanceof Syntax.Call call
                            && call.name().equals("merge_action")
                            && call.arguments().isEmpty()
                    ? mergeAction
                    : null;
        }

        @Override
        public boolean isOfQuery() {
            return true;
        }

        @Override
        public String clause() {
            return columns.clause();
        }

        @Override
        public Expr column(Syntax.Reference reference) {
            boolean isVersion =
                    versions.fields().stream()
                            .map(field -> List.of(field.qualifier()))
                            .anyMatch(reference.qualifiers()::equals);
            return (isVersion ? versions : columns).column(reference);
        }
    }

    /** Spells out {@code old.*} and {@code new.*}. */
    private static Stream<QuerySyntax.Item> expand(
            QuerySyntax.Item item, List<Scope.Field> versions) {
        List<QuerySyntax.Item> fields = new ArrayList<>();
        for (Scope.Field field : versions) {
            List<String> qualifiers = List.of(field.qualifier());
            if (item.value() instanceof Syntax.Star star && star.qualifiers().equals(qualifiers)) {
                fields.add(QuerySyntax.Item.column(qualifiers, field.name()));
            }
        }
        return fields.isEmpty() ? Stream.of(item) : fields.stream();
    }

    private static Expr written(ColumnDef column, int base) {
        return new Expr.Column(base + column.id(), column.type());
    }

    /** The value, or NULL for a row that met with the action. */
    private Expr unless(RowAction action, Expr value, int base) {
        Expr absent = new Expr.Constant(value.type(), null);
        if (actions.size() == 1 || !actions.contains(action)) {
            return actions.contains(action) ? absent : value;
        }
        Expr isAction =
                new Expr.Compare(
                        Comparison.EQUAL,
                        Returning.action(table, base),
                        new Expr.Constant(SqlType.TEXT, action.name()));
        return new Expr.Case(List.of(isAction, absent, value), value.type().unbounded());
    }
}
