package dev.holdfast.sql.ddl.alter;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.system.TypeRefresh;
import dev.holdfast.catalog.text.ExprText;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ExclusionBuilder;
import dev.holdfast.sql.ddl.table.ForeignKeyBuilder;
import dev.holdfast.sql.ddl.table.GeneratedColumns;
import dev.holdfast.sql.ddl.table.IndexBuilder;
import dev.holdfast.sql.ddl.table.SequenceBuilder;
import dev.holdfast.sql.parse.Parser;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives columns other types, and binds again whatever in the table's definition reads them. */
record ColumnTypeChange(BindContext binding, DdlContext context) {
    /** Adds the columns' new values, as expressions over a row of {@code old}, to {@code fills}. */
    TableDef apply(TableDef old, List<AlterAction.SetType> changes, Map<Integer, Expr> fills) {
        TableDef table = old;
        Set<Integer> changed = new HashSet<>();
        for (AlterAction.SetType change : changes) {
            ColumnDef column = old.column(change.column());
            if (!changed.add(column.id())) {
                throw SqlState.FEATURE_NOT_SUPPORTED.error(
                        "cannot alter type of column \"" + column.name() + "\" twice");
            }
            requireNoOutsideReader(old, column);
            requireNotInTrigger(old, column);
            SqlType type = Types.resolve(change.type(), binding);
            GeneratedColumns.requireRetypable(old, column, type, change.using() != null);
            if (change.using() != null || !type.equals(column.type())) {
                fills.put(column.id(), newValue(old, column, type, change.using()));
                table =
                        table.with(
                                column.withType(type)
                                        .withDefault(newDefault(column, type), column.identity())
                                        .withGeneration(
                                                column.generation() == null
                                                        ? null
                                                        : new Coercions(binding)
                                                                .assignable(
                                                                        column.generation(),
                                                                        column.name(),
                                                                        type)));
            }
        }
        table = rebind(old, table, changed);
        requireComparableKeys(table);
        return table;
    }

    private Expr newValue(TableDef table, ColumnDef column, SqlType type, @Nullable Syntax using) {
        Expr value =
                using == null
                        ? column.reference()
                        : ColumnBuilder.storable(
                                new ExpressionBinder(
                                                binding,
                                                Scope.of("transform expressions", table, null))
                                        .bind(using));
        if (!Casts.allows(value.type(), type, Casts.Place.ASSIGNMENT)) {
            throw SqlState.DATATYPE_MISMATCH
                    .error(
                            (using == null ? "" : "result of USING clause for ")
                                    + "column \""
                                    + column.name()
                                    + "\" cannot be cast automatically to type "
                                    + type.unbounded())
                    .withHint(
                            using == null
                                    ? "Say how, as in USING "
                                            + Names.quote(column.name())
                                            + "::"
                                            + type
                                            + "."
                                    : "Add an explicit cast.");
        }
        return new Coercions(binding).assignable(value, column.name(), type);
    }

    private @Nullable Expr newDefault(ColumnDef column, SqlType type) {
        Expr value = column.defaultValue();
        if (value == null) {
            return null;
        }
        if (column.identity() != ColumnDef.Identity.NONE) {
            new SequenceBuilder(binding, context)
                    .alter(
                            (SequenceDef) context.catalog().get(ColumnEdits.sequenceOf(column)),
                            SchemaSyntax.SequenceOptions.NONE,
                            type);
        }
        while (value instanceof Expr.Cast cast && !cast.explicit()) {
            value = cast.operand();
        }
        if (!Casts.allows(value.type(), type, Casts.Place.ASSIGNMENT)) {
            throw SqlState.DATATYPE_MISMATCH
                    .error(
                            "default for column \""
                                    + column.name()
                                    + "\" cannot be cast automatically to type "
                                    + type.unbounded())
                    .withHint("Drop the default first, and set a new one afterwards.");
        }
        return new Coercions(binding).toKind(value, type);
    }

    private TableDef rebind(TableDef before, TableDef retyped, Set<Integer> changed) {
        TableDef old = (TableDef) TypeRefresh.withFullNames(before, context.catalog());
        TableDef table = retyped;
        ExprText text = ExprText.over(old, context.catalog(), ExprText.Style.EXACT);
        Function<Expr, Syntax> written =
                expr ->
                        Parser.parseExpression(
                                text.of(
                                        expr.rewrite(
                                                node ->
                                                        node instanceof Expr.Cast cast
                                                                        && !cast.explicit()
                                                                ? cast.operand()
                                                                : node)));
        // The text names sequences without the public schema.
        ExpressionBinder binder =
                new ExpressionBinder(
                        binding.searching(List.of(QualifiedName.PUBLIC)),
                        Scope.of("check constraints", retyped, null));
        for (ConstraintDef constraint : old.constraints()) {
            if (constraint.rule() instanceof Rule.Check check
                    && !Collections.disjoint(check.columns(), changed)) {
                table =
                        table.with(
                                constraint.withRule(
                                        new Rule.Check(
                                                binder.condition(
                                                        written.apply(check.condition())))));
            }
        }
        for (ColumnDef column : old.storedColumns()) {
            Expr value = column.generation();
            if (column.isHidden()
                    && value != null
                    && value.columns().stream().anyMatch(changed::contains)) {
                Expr rebound =
                        IndexBuilder.immutable(
                                column.isGuard()
                                        ? binder.condition(written.apply(value))
                                        : binder.bind(written.apply(value)));
                table = table.with(column.withGeneration(rebound).withType(rebound.type().base()));
            }
        }
        for (IndexDef index : old.indexes()) {
            IndexDef.Shape shape = index.shape();
            if (!Collections.disjoint(index.columnsRead(), changed)) {
                ExclusionBuilder.requireOperands(table, index);
                table =
                        table.with(
                                index.withShape(
                                        new IndexDef.Shape(
                                                shape.method(),
                                                shape.terms().stream()
                                                        .map(
                                                                term ->
                                                                        new IndexDef.Term(
                                                                                binder.bind(
                                                                                        written
                                                                                                .apply(
                                                                                                        term
                                                                                                                .value())),
                                                                                term.options()))
                                                        .toList(),
                                                shape.included(),
                                                shape.predicate() == null
                                                        ? null
                                                        : binder.condition(
                                                                written.apply(
                                                                        shape.predicate())))));
            }
        }
        return table;
    }

    private void requireComparableKeys(TableDef table) {
        Catalog catalog = context.catalog().with(Map.of(table.oid(), Optional.of(table)));
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof Rule.ForeignKey key) {
                ForeignKeyBuilder.requireComparable(table, catalog.table(key.parentOid()), key);
            }
        }
        for (Catalog.Reference reference : catalog.referencesTo(table.oid())) {
            ForeignKeyBuilder.requireComparable(reference.child(), table, reference.key());
        }
    }

    private void requireNoOutsideReader(TableDef table, ColumnDef column) {
        for (Dependency dependency : context.catalog().dependencies()) {
            Definition reader = context.catalog().get(dependency.dependent().oid());
            if (dependency.target().equals(Part.column(table.oid(), column.id()))
                    && !(reader instanceof TableDef)
                    && !(reader instanceof SequenceDef)) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error("cannot alter type of a column used by a view or rule")
                        .withDetail(
                                reader.describe(dependency.dependent())
                                        + " depends on column \""
                                        + column.name()
                                        + "\"");
            }
        }
    }

    /** Throws if a trigger of the table names the column, which is to get another type. */
    private static void requireNotInTrigger(TableDef table, ColumnDef column) {
        for (ConstraintDef constraint : table.constraints()) {
            if (constraint.rule() instanceof TriggerRule rule
                    && rule.columns().contains(column.id())) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error("cannot alter type of a column used in a trigger definition")
                        .withDetail(
                                "trigger "
                                        + constraint.name()
                                        + " on table "
                                        + table.name()
                                        + " depends on column \""
                                        + column.name()
                                        + "\"");
            }
        }
    }
}
