package dev.holdfast.sql.bind.change;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.dml.Upsert;
import dev.holdfast.exec.query.Exprs;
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
        this.committed =
                table.isWindow()
                        ? new PartitionTree(binding.catalog()).named(table)
                        : binding.catalog().committed(table);
        this.insert = insert;
        this.clause = clause;
    }

    Upsert bind(List<ColumnDef> given, Plan source) {
        Scope.Columns own = Scope.of("WHERE", table, insert.alias());
        List<Integer> arbiters = arbiters(own).stream().map(this::enforcing).toList();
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
        if (table.isPartitioned() && !table.isWindow()) {
            where = refusingMoves(where, set);
        }
        Returning returning =
                returning(own, EnumSet.of(RowAction.INSERT, RowAction.UPDATE), table.width());
        return new Upsert(table, given, source, arbiters, set, where, returning);
    }

    /**
     * Adds to the condition of DO UPDATE that it fails for a row which would go to another
     * partition.
     */
    private Expr refusingMoves(Expr where, Assignments set) {
        Expr before = new PartitionTree(binding.catalog()).tableOid(table);
        Expr after =
                Exprs.replace(
                        before,
                        node ->
                                node instanceof Expr.Column column
                                        ? updated(table.column(column.position()), set)
                                        : null);
        if (after.equals(before)) {
            return where;
        }
        Expr stays = binding.catalog().functions().call("same_partition(int4,int4)", before, after);
        return new Expr.Case(List.of(where, stays, Expr.Constant.FALSE), SqlType.BOOLEAN);
    }

    private Expr updated(ColumnDef column, Assignments set) {
        int position = set.columns().indexOf(column);
        return position < 0
                ? column.reference()
                : new Expr.Cast(set.values().get(position), column.type(), false);
    }

    private @Nullable Returning returning(Scope.Columns own, Set<RowAction> actions, int base) {
        return new ReturningBinder(binding, table, insert.alias(), actions)
                .bind(insert.returning(), own, base);
    }

    /**
     * The OID of the index that has the rows of an arbiter, which for a partition's may be the
     * root's.
     */
    private int enforcing(IndexDef arbiter) {
        if (!table.isWindow()) {
            return arbiter.oid();
        }
        PartitionTree tree = new PartitionTree(binding.catalog());
        IndexDef ofRoot = tree.rootIndexFor(committed, arbiter);
        return ofRoot != null ? ofRoot.oid() : tree.origin(committed, arbiter.oid());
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
                        .filter(
                                index ->
                                        index.unique()
                                                && !index.isExclusion()
                                                && !committed.carries(index.oid()))
                        .toList();
        ExpressionBinder binder = new ExpressionBinder(binding, columns.in("index expressions"));
        CanonicalText text =
                new CanonicalText(ExprText.over(table, binding.catalog(), ExprText.Style.EXACT));
        Set<String> keys =
                Set.copyOf(clause.keys().stream().map(binder::bind).map(text::of).toList());
        Expr given = binder.where(clause.keysWhere());
        List<IndexDef> matching =
                unique.stream()
                        .filter(
                                index ->
                                        matches(
                                                PartitionTree.translate(
                                                        index.shape(), committed, table),
                                                keys,
                                                given,
                                                text))
                        .toList();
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
            if (committed.index(key.indexOid()).isExclusion() && !clause.set().isEmpty()) {
                throw SqlState.WRONG_OBJECT_TYPE.error(
                        "ON CONFLICT DO UPDATE not supported with exclusion constraints");
            }
            return committed.index(key.indexOid());
        }
        throw SqlState.WRONG_OBJECT_TYPE.error(
                "constraint in ON CONFLICT clause has no associated index");
    }
}
