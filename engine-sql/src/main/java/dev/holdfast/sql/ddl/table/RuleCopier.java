package dev.holdfast.sql.ddl.table;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.table.KeyOperator;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.SchemaEditor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;

/**
 * Copies columns, constraints and indexes from one table to another, where columns go by their
 * names.
 */
public record RuleCopier(DdlContext context, TableDef source) {
    /**
     * The column comes with its default and identity. A generated one then needs {@link
     * #generations}.
     */
    public TableDef column(TableDef target, ColumnDef column) {
        return target.plus(
                new ColumnDef(
                        new SchemaEditor(context).nextColumnId(target),
                        column.name(),
                        column.type(),
                        column.defaultValue(),
                        column.identity()));
    }

    /**
     * Gives some copied columns their generation expressions, once the columns that those read are
     * there.
     */
    public TableDef generations(TableDef original, List<ColumnDef> columns) {
        TableDef target = original;
        for (ColumnDef column : columns) {
            if (column.generation() != null) {
                ColumnDef copy = target.column(column.name());
                target =
                        target.with(
                                (column.virtual() ? copy.asVirtual() : copy)
                                        .withGeneration(
                                                PartitionTree.translate(
                                                        column.generation(), source, target)));
            }
        }
        return target;
    }

    /** A NOT NULL, a CHECK or a foreign key, as a rule of the target. */
    public Rule rule(TableDef target, Rule rule) {
        if (rule instanceof Rule.Check check) {
            return new Rule.Check(PartitionTree.translate(check.condition(), source, target));
        }
        List<Integer> columns = PartitionTree.translate(rule.columns(), source, target);
        return rule instanceof Rule.ForeignKey key
                ? over(key, columns, IndexBuilder.storedIndexOn(target, columns, context.nextOid()))
                : new Rule.NotNull(columns.get(0));
    }

    /**
     * Adds a constraint that has no index, as the target's last. If its name is taken, it gets
     * another.
     */
    public TableDef constraint(TableDef target, ConstraintDef constraint) {
        Rule rule = rule(target, constraint.rule());
        String name =
                target.findConstraint(constraint.name()) == null || rule instanceof Rule.Check
                        ? ConstraintNames.requireUnused(target, constraint.name())
                        : ConstraintNames.free(
                                context.catalog(),
                                target,
                                target.columnNames(rule.columns()),
                                rule instanceof Rule.NotNull ? "not_null" : "fkey");
        return target.plus(
                new ConstraintDef(
                        context.nextOid(),
                        name,
                        rule,
                        constraint.timing(),
                        constraint.validated(),
                        constraint.enforced()));
    }

    /** Adds an index as the target's last, with its constraint, under a generated name. */
    public TableDef index(TableDef target, IndexDef index) {
        ConstraintDef key = source.constraintOf(index);
        char kind = key == null ? 'i' : key.rule().code();
        if (kind == 'p' && target.primaryKey() != null) {
            throw SqlState.INVALID_TABLE_DEFINITION.error(
                    "multiple primary keys for table \"" + target.name() + "\" are not allowed");
        }
        String name =
                ConstraintNames.free(
                        context.catalog(),
                        target,
                        kind == 'p'
                                ? List.of()
                                : IndexBuilder.nameParts(context.catalog(), source, index.shape()),
                        switch (kind) {
                            case 'p' -> "pkey";
                            case 'u' -> "key";
                            case 'x' -> "excl";
                            default -> "idx";
                        });
        int oid = context.nextOid();
        TableDef indexed =
                index(
                        target,
                        index,
                        oid,
                        name,
                        PartitionTree.translate(index.shape(), source, target));
        return key == null ? indexed : key(indexed, key, context.nextOid(), indexed.index(oid));
    }

    /**
     * Adds an index and its constraint under their own OIDs and name, for only the rows that meet a
     * condition.
     */
    public TableDef indexWhere(TableDef target, IndexDef index, Expr condition) {
        TableDef indexed =
                index(
                        target,
                        index,
                        index.oid(),
                        index.name(),
                        shapeWhere(target, index, condition));
        ConstraintDef key = source.constraintOf(index);
        return key == null ? indexed : key(indexed, key, key.oid(), indexed.index(index.oid()));
    }

    public IndexDef.Shape shapeWhere(TableDef target, IndexDef index, Expr condition) {
        IndexDef.Shape shape = PartitionTree.translate(index.shape(), source, target);
        Expr predicate =
                shape.predicate() == null
                        ? condition
                        : new Expr.Case(
                                List.of(condition, shape.predicate(), Expr.Constant.FALSE),
                                SqlType.BOOLEAN);
        return new IndexDef.Shape(shape.method(), shape.terms(), shape.included(), predicate);
    }

    /**
     * Adds a foreign key under its own OID, on hidden columns that are NULL for the rows that do
     * not meet a condition.
     */
    public TableDef foreignKeyWhere(TableDef target, ConstraintDef constraint, Expr condition) {
        Rule.ForeignKey key = (Rule.ForeignKey) constraint.rule();
        List<Expr> values =
                PartitionTree.translate(key.columns(), source, target).stream()
                        .<Expr>map(id -> target.column(id).reference())
                        .toList();
        HiddenColumns.Key copy =
                new HiddenColumns(context).copiesWhere(target, constraint.oid(), values, condition);
        return copy.table().plus(constraint.withRule(over(key, copy.columns(), context.nextOid())));
    }

    private TableDef index(
            TableDef target, IndexDef index, int oid, String name, IndexDef.Shape shape) {
        List<Expr> terms =
                index.columns().stream()
                        .map(source::column)
                        .filter(column -> !column.isGuard())
                        .map(
                                column ->
                                        PartitionTree.translate(
                                                column.isHidden()
                                                        ? Objects.requireNonNull(
                                                                column.generation())
                                                        : column.reference(),
                                                source,
                                                target))
                        .toList();
        HiddenColumns.Key key =
                new HiddenColumns(context)
                        .keyOf(target, oid, terms, index.isStored() ? shape.predicate() : null);
        List<KeyOperator> operators = new ArrayList<>(index.operators());
        if (index.isExclusion() && operators.size() < key.columns().size()) {
            operators.add(KeyOperator.EQUAL);
        }
        int storeId =
                index.isRule()
                        ? context.nextOid()
                        : IndexBuilder.storedIndexOn(target, key.columns(), oid);
        return key.table()
                .plus(
                        new IndexDef(
                                oid,
                                name,
                                key.columns(),
                                index.unique(),
                                index.nullsNotDistinct(),
                                storeId,
                                shape,
                                List.copyOf(operators)));
    }

    private static TableDef key(TableDef target, ConstraintDef key, int oid, IndexDef index) {
        return target.plus(
                new ConstraintDef(
                        oid,
                        index.name(),
                        new Rule.Key(index.columns(), ((Rule.Key) key.rule()).kind(), index.oid()),
                        key.timing(),
                        true,
                        true));
    }

    private static Rule.ForeignKey over(Rule.ForeignKey key, List<Integer> columns, int storeId) {
        UnaryOperator<Rule.Action> moved =
                action ->
                        new Rule.Action(
                                action.kind(),
                                action.columns().stream()
                                        .map(id -> columns.get(key.columns().indexOf(id)))
                                        .toList());
        return new Rule.ForeignKey(
                columns,
                key.parentOid(),
                key.parentColumns(),
                key.parentIndexOid(),
                storeId,
                key.matchFull(),
                moved.apply(key.onUpdate()),
                moved.apply(key.onDelete()),
                key.period(),
                key.partition());
    }
}
