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
import dev.holdfast.exec.write.Assignments;
import dev.holdfast.exec.write.Returning;
import dev.holdfast.exec.write.RowAction;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.query.Subqueries;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.bind.scope.WholeRow;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Binds ON CONFLICT. */
final class ConflictBinder {
    private final BindContext binding;
    private final TableDef table;

    /**
     * The arbiters come from here. An index that is being built lacks rows, and may be withdrawn.
     */
    private final TableDef committed;

    private final ChangeSyntax.InsertInto insert;
    private final ChangeSyntax.OnConflict clause;

    ConflictBinder(
            BindContext binding,
            TableDef table,
            ChangeSyntax.InsertInto insert,
            ChangeSyntax.OnConflict clause) {
        this.binding = binding;
        this.table = table;
        this.committed = binding.catalog().committed(table);
        this.insert = insert;
        this.clause = clause;
    }

    Upsert bind(List<ColumnDef> given, Plan source) {
        Scope.Columns own = Scope.of("WHERE", table, insert.alias());
        List<Integer> arbiters = arbiters(own).stream().map(IndexDef::oid).toList();
        if (clause.set().isEmpty()) {
            Returning returning = returning(own, EnumSet.of(RowAction.INSERT), 0);
            return new Upsert(table, given, source, arbiters, null, Expr.Constant.TRUE, returning);
        }
        List<Scope.Field> fields = new ArrayList<>(own.fields());
        for (ColumnDef column : table.columns()) {
            fields.add(new Scope.Field("excluded", column.name(), Upsert.excluded(table, column)));
        }
        fields.replaceAll(field -> field.in(new WholeRow(table, null)));
        Scope.Columns both = new Scope.Columns("WHERE", fields);
        Assignments set = new SetBinder(binding, table, both).bind(clause.set());
        Expr where =
                new ExpressionBinder(binding, Subqueries.allowedIn(both, binding))
                        .where(clause.where());
        Returning returning =
                returning(own, EnumSet.of(RowAction.INSERT, RowAction.UPDATE), table.width());
        return new Upsert(table, given, source, arbiters, set, where, returning);
    }

    private @Nullable Returning returning(Scope.Columns own, Set<RowAction> actions, int base) {
        return new ReturningBinder(binding, table, insert.alias(), actions)
                .bind(insert.returning(), own, base);
    }

    private List<IndexDef> arbiters(Scope.Columns columns) {
        if (clause.constraint() != null) {
            return List.of(indexOf(clause.constraint()));
        }
        if (clause.keys().isEmpty()) {
            return committed.indexes().stream().filter(IndexDef::isRule).toList();
        }
        List<IndexDef> unique =
                committed.indexes().stream()
                        .filter(index -> index.unique() && !index.isExclusion())
                        .toList();
        ExpressionBinder binder = new ExpressionBinder(binding, columns.in("index expressions"));
        CanonicalText text =
                new CanonicalText(ExprText.over(table, binding.catalog(), ExprText.Style.EXACT));
        Set<String> keys =
                Set.copyOf(clause.keys().stream().map(binder::bind).map(text::of).toList());
        Expr given = binder.where(clause.keysWhere());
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
        ConstraintDef constraint = committed.findConstraint(name);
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
