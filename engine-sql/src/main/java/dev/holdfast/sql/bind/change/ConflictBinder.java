package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.dml.Upsert;
import dev.holdfast.exec.query.Plan;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.query.Subqueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/** Binds ON CONFLICT. */
final class ConflictBinder {
    private final BindContext binding;
    private final TableDef table;

    /**
     * The arbiters come from here. An index that is being built lacks rows, and may be withdrawn.
     */
    private final TableDef settled;

    private final ChangeSyntax.InsertInto insert;
    private final ChangeSyntax.OnConflict clause;

    ConflictBinder(
            BindContext binding,
            TableDef table,
            ChangeSyntax.InsertInto insert,
            ChangeSyntax.OnConflict clause) {
        this.binding = binding;
        this.table = table;
        this.settled = binding.catalog().committed(table);
        this.insert = insert;
        this.clause = clause;
    }

    Upsert bind(List<ColumnDef> given, Plan source) {
        Scope.Columns own = Scope.of("WHERE", table, insert.alias());
        List<Integer> arbiters = arbiters(own).stream().map(IndexDef::oid).toList();
        if (clause.set().isEmpty()) {
            return new Upsert(
                    table,
                    given,
                    source,
                    arbiters,
                    null,
                    Expr.Constant.TRUE,
                    new ReturningBinder(
                                    binding, table, insert.alias(), EnumSet.of(RowAction.INSERT))
                            .bind(insert.returning(), own, 0));
        }
        List<Scope.Field> fields = new ArrayList<>(own.fields());
        table.columns()
                .forEach(
                        column ->
                                fields.add(
                                        new Scope.Field(
                                                "excluded",
                                                column.name(),
                                                Upsert.excluded(table, column))));
        Scope.Columns both = new Scope.Columns("WHERE", fields);
        return new Upsert(
                table,
                given,
                source,
                arbiters,
                new SetBinder(binding, table, both).bind(clause.set()),
                clause.where() == null
                        ? Expr.Constant.TRUE
                        : new ExpressionBinder(binding, Subqueries.allowedIn(both, binding))
                                .condition(clause.where()),
                new ReturningBinder(
                                binding,
                                table,
                                insert.alias(),
                                EnumSet.of(RowAction.INSERT, RowAction.UPDATE))
                        .bind(insert.returning(), own, table.width()));
    }

    private List<IndexDef> arbiters(Scope.Columns columns) {
        if (clause.constraint() != null) {
            return List.of(indexOf(clause.constraint()));
        }
        if (clause.keys().isEmpty()) {
            return settled.indexes().stream().filter(IndexDef::isRule).toList();
        }
        List<IndexDef> unique =
                settled.indexes().stream()
                        .filter(index -> index.unique() && !index.isExclusion())
                        .toList();
        ExpressionBinder binder = new ExpressionBinder(binding, columns.in("index expressions"));
        CanonicalText text =
                new CanonicalText(ExprText.over(table, binding.catalog(), ExprText.Style.EXACT));
        Set<String> keys =
                Set.copyOf(clause.keys().stream().map(binder::bind).map(text::of).toList());
        Expr given =
                clause.keysWhere() == null
                        ? Expr.Constant.TRUE
                        : binder.condition(clause.keysWhere());
        List<IndexDef> matching =
                unique.stream().filter(index -> matches(index.shape(), keys, given, text)).toList();
        if (matching.isEmpty()) {
            throw SqlState.INVALID_COLUMN_REFERENCE.error(
                    "there is no unique or exclusion constraint matching the ON CONFLICT specification");
        }
        return matching;
    }

    private static boolean matches(
            IndexDef.Shape index, Set<String> keys, Expr given, CanonicalText text) {
        return keys.equals(
                        Set.copyOf(
                                index.terms().stream().map(term -> text.of(term.value())).toList()))
                && (index.predicate() == null
                        || new Implication(text).holds(given, index.predicate()));
    }

    private IndexDef indexOf(String name) {
        ConstraintDef constraint = settled.findConstraint(name);
        if (constraint == null) {
            throw SqlState.UNDEFINED_OBJECT
                    .error(
                            "constraint \""
                                    + name
                                    + "\" for table \""
                                    + table.name()
                                    + "\" does not exist")
                    .withName(name);
        }
        if (constraint.rule() instanceof Rule.Key key) {
            if (table.index(key.indexOid()).isExclusion() && !clause.set().isEmpty()) {
                throw SqlState.WRONG_OBJECT_TYPE.error(
                        "ON CONFLICT DO UPDATE not supported with exclusion constraints");
            }
            return table.index(key.indexOid());
        }
        throw SqlState.WRONG_OBJECT_TYPE.error(
                "constraint in ON CONFLICT clause has no associated index");
    }
}
