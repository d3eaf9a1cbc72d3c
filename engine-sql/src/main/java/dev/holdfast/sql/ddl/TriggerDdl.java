package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TriggerSyntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ConstraintNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Creates and drops constraint triggers. Their functions need not be registered for that. */
record TriggerDdl(BindContext binding, DdlContext context) {
    Result run(TriggerSyntax syntax) {
        if (syntax instanceof TriggerSyntax.Create create) {
            create(create);
            return Result.of("CREATE TRIGGER");
        }
        drop((TriggerSyntax.Drop) syntax);
        return Result.of("DROP TRIGGER");
    }

    private void create(TriggerSyntax.Create create) {
        TableDef table = binding.table(create.table());
        SchemaEditor editor = new SchemaEditor(context);
        editor.lock(table);
        if (Set.copyOf(create.updateOf()).size() < create.updateOf().size()) {
            throw SqlState.DUPLICATE_COLUMN.error(
                    "a column appears twice in UPDATE OF " + String.join(", ", create.updateOf()));
        }
        Rule rule =
                new TriggerRule(
                        create.events(),
                        create.updateOf().stream().map(name -> table.column(name).id()).toList(),
                        create.when() == null
                                ? null
                                : condition(table, create.when(), create.events()),
                        create.function());
        editor.put(
                table.plus(
                        new ConstraintDef(
                                context.nextOid(),
                                ConstraintNames.requireUnused(table, create.name()),
                                rule,
                                create.timing(),
                                true,
                                true)));
    }

    private void drop(TriggerSyntax.Drop drop) {
        if (!binding.exists(drop.table(), drop.ifExists())) {
            return;
        }
        TableDef table = binding.table(drop.table());
        new SchemaEditor(context).reserve(table);
        ConstraintDef found = table.findConstraint(drop.name());
        if (found != null && found.rule() instanceof TriggerRule) {
            DependencyDropper.drop(
                    context,
                    List.of(Part.constraint(table.oid(), found.oid())),
                    false,
                    binding::notice);
            return;
        }
        String absence =
                "trigger \"" + drop.name() + "\" for table \"" + table.name() + "\" does not exist";
        binding.skipOrThrow(drop.ifExists(), SqlState.UNDEFINED_OBJECT.error(absence));
    }

    private Expr condition(TableDef table, Syntax written, Set<Event> events) {
        List<Scope.Field> fields = new ArrayList<>();
        for (ColumnDef column : table.columns()) {
            fields.add(new Scope.Field("old", column.name(), TriggerRule.reference(column, false)));
            fields.add(new Scope.Field("new", column.name(), TriggerRule.reference(column, true)));
        }
        Scope scope = new OldAndNew(new Scope.Columns("trigger WHEN conditions", fields), table);
        Expr when = ColumnBuilder.storable(new ExpressionBinder(binding, scope).condition(written));
        for (int position : when.columns().stream().toArray()) {
            boolean isNew = TriggerRule.isNewAt(position);
            Event without = isNew ? Event.DELETE : Event.INSERT;
            if (events.contains(without)) {
                throw SqlState.INVALID_OBJECT_DEFINITION.error(
                        without
                                + " trigger's WHEN condition cannot reference "
                                + (isNew ? "NEW" : "OLD")
                                + " values");
            }
        }
        return when;
    }

    private record OldAndNew(Scope.Columns columns, TableDef table) implements Scope {
        @Override
        public String clause() {
            return columns.clause();
        }

        @Override
        public Expr column(Syntax.Reference reference) {
            return columns.column(reference);
        }

        @Override
        public @Nullable Expr intercept(Syntax syntax) {
            if (syntax instanceof Syntax.Star
                    || (syntax instanceof Syntax.Reference name
                            && name.qualifiers().isEmpty()
                            && Set.of("old", "new").contains(name.name())
                            && table.findColumn(name.name()) == null)) {
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error("a whole row in a trigger's WHEN condition is not supported")
                        .withHint(
                                "Name the columns, as in (OLD.a, OLD.b) IS DISTINCT FROM (NEW.a, NEW.b).");
            }
            return null;
        }
    }
}
