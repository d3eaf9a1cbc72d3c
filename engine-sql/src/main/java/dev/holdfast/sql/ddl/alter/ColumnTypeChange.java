package dev.holdfast.sql.ddl.alter;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.AnnotationDef;
import dev.holdfast.catalog.schema.Catalog;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.EnumCast;
import dev.holdfast.catalog.schema.IndexDef;
import dev.holdfast.catalog.schema.Names;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.SequenceDef;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.expr.function.Casts;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.bind.expr.Coercions;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Rebinder;
import dev.holdfast.sql.bind.expr.Types;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ExclusionBuilder;
import dev.holdfast.sql.ddl.table.ForeignKeyBuilder;
import dev.holdfast.sql.ddl.table.GeneratedColumns;
import dev.holdfast.sql.ddl.table.IndexBuilder;
import dev.holdfast.sql.ddl.table.SequenceBuilder;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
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
            requireNotInTrigger(context.catalog(), old, column);
            SqlType type = Types.resolve(change.type(), binding);
            GeneratedColumns.requireRetypable(old, column, type, change.using() != null);
            if (change.using() != null || !type.equals(column.type())) {
                fills.put(column.id(), newValue(old, column, type, change.using()));
                ColumnDef retyped =
                        column.withType(type)
                                .withDefault(newDefault(column, type), column.identity());
                Expr generation = column.generation();
                if (generation != null) {
                    generation = new Coercions(binding).assignable(generation, column.name(), type);
                }
                table = table.with(retyped.withGeneration(generation));
            }
        }
        table = rebind(old, table, changed);
        requireComparableKeys(table);
        return table;
    }

    private Expr newValue(TableDef table, ColumnDef column, SqlType type, @Nullable Syntax using) {
        Scope scope = Scope.of("transform expressions", table, null);
        Expr value =
                using == null
                        ? column.reference()
                        : ColumnBuilder.storable(new ExpressionBinder(binding, scope).bind(using));
        if (EnumCast.assigns(value.type(), type, binding.catalog())) {
            value = new Expr.Cast(value, type.unbounded(), true);
        }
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

    private TableDef rebind(TableDef old, TableDef retyped, Set<Integer> changed) {
        TableDef table = retyped;
        Rebinder rebinder = new Rebinder(binding, retyped);
        for (ConstraintDef constraint : old.constraints()) {
            if (constraint.rule() instanceof Rule.Check check
                    && !Collections.disjoint(check.columns(), changed)) {
                Rule rule = new Rule.Check(rebinder.condition(check.condition()));
                table = table.with(constraint.withRule(rule));
            }
        }
        for (ColumnDef column : old.storedColumns()) {
            Expr value = column.generation();
            if (column.isHidden()
                    && value != null
                    && value.columns().stream().anyMatch(changed::contains)) {
                Expr rebound = column.isGuard() ? rebinder.condition(value) : rebinder.value(value);
                IndexBuilder.immutable(rebound);
                table = table.with(column.withGeneration(rebound).withType(rebound.type().base()));
            }
        }
        for (IndexDef index : old.indexes()) {
            if (!Collections.disjoint(index.columnsRead(), changed)) {
                ExclusionBuilder.requireOperands(table, index);
                table = table.with(index.withShape(rebind(index.shape(), rebinder)));
            }
        }
        return table;
    }

    private static IndexDef.Shape rebind(IndexDef.Shape shape, Rebinder rebinder) {
        List<IndexDef.Term> terms =
                shape.terms().stream()
                        .map(
                                term ->
                                        new IndexDef.Term(
                                                rebinder.value(term.value()), term.options()))
                        .toList();
        Expr predicate = shape.predicate() == null ? null : rebinder.condition(shape.predicate());
        return new IndexDef.Shape(shape.method(), terms, shape.included(), predicate);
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
        for (Dependency dependency : context.catalog().dependenciesOn(Set.of(table.oid()))) {
            Definition reader = context.catalog().get(dependency.dependent().oid());
            if (dependency.target().equals(Part.column(table.oid(), column.id()))
                    && !(reader instanceof AnnotationDef)
                    && !(reader instanceof TableDef other && other.form().query() == null)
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
    private static void requireNotInTrigger(Catalog catalog, TableDef table, ColumnDef column) {
        for (TriggerDef trigger : TriggerDef.on(catalog, table)) {
            if (trigger.rule().columns().contains(column.id())) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error("cannot alter type of a column used in a trigger definition")
                        .withDetail(
                                "trigger "
                                        + trigger.name()
                                        + " on table "
                                        + table.name()
                                        + " depends on column \""
                                        + column.name()
                                        + "\"");
            }
        }
    }
}
