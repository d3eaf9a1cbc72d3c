package dev.holdfast.sql.ddl;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.PartitionTree;
import dev.holdfast.catalog.schema.QualifiedName;
import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import dev.holdfast.catalog.schema.TriggerRule.Event;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.TypeKind;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.exec.command.Result;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.ddl.TriggerEditor;
import dev.holdfast.exec.query.Exprs;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TriggerSyntax;
import dev.holdfast.sql.bind.expr.ExpressionBinder;
import dev.holdfast.sql.bind.expr.Overloads;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.bind.scope.Scope;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ConstraintNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Creates, alters and drops triggers. A Java function need not be registered for that. */
record TriggerDdl(BindContext binding, DdlContext context) {
    Result run(TriggerSyntax syntax) {
        if (syntax instanceof TriggerSyntax.Create create) {
            create(create);
            return Result.of("CREATE TRIGGER");
        } else if (syntax instanceof TriggerSyntax.Rename rename) {
            TableDef table = locked(rename.table());
            TriggerDef trigger = require(table, rename.name());
            if (!rename.name().equals(rename.newName())) {
                requireUnused(table, rename.newName());
            }
            new TriggerEditor(context).rename(trigger, TriggerDef.key(table, rename.newName()));
            return Result.of("ALTER TRIGGER");
        } else if (syntax instanceof TriggerSyntax.Enable enable) {
            if (binding.exists(enable.table(), enable.ifExists())) {
                TableDef table = binding.definition(enable.table());
                new SchemaEditor(context).lock(table);
                enable.switches().forEach(each -> enable(table, each));
            }
            return Result.of("ALTER TABLE");
        }
        drop((TriggerSyntax.Drop) syntax);
        return Result.of("DROP TRIGGER");
    }

    private void create(TriggerSyntax.Create create) {
        TableDef table = locked(create.table());
        if (table.form().query() != null) {
            throw SqlState.WRONG_OBJECT_TYPE.error(
                    "relation \"" + table.name() + "\" cannot have triggers");
        }
        Name name = create.function();
        int function = function(create);
        requireFitting(create, table, function == 0);
        requireValidForm(create);
        // Registered functions are in no schema, so any but the default one becomes part of the
        // name.
        String registered =
                name.schema() == null || name.schema().equals(QualifiedName.PUBLIC)
                        ? name.name()
                        : name.schema() + "." + name.name();
        TriggerRule rule =
                new TriggerRule(
                        create.events(),
                        create.updateOf().stream()
                                .map(column -> table.column(column).id())
                                .toList(),
                        create.when() == null
                                ? null
                                : condition(table, create.when(), create, function != 0),
                        function == 0 ? registered : "");
        TriggerDef old =
                create.orReplace()
                        ? TriggerDef.find(context.catalog(), table, create.name())
                        : null;
        if (old == null) {
            requireUnused(table, create.name());
            requireUnusedInTree(table, create);
        } else if (old.constraintOid() != 0) {
            throw SqlState.DUPLICATE_OBJECT.error(
                    subject(table, create.name()) + " is a constraint trigger");
        }
        SchemaEditor editor = new SchemaEditor(context);
        int constraint = 0;
        if (create.timing() != null) {
            constraint = context.nextOid();
            editor.put(
                    table.plus(
                            new ConstraintDef(
                                    constraint,
                                    ConstraintNames.requireUnused(table, create.name()),
                                    rule,
                                    create.timing(),
                                    true,
                                    true)));
        }
        if (function != 0) {
            editor.put(
                    new TriggerDef(
                            old == null ? context.nextOid() : old.oid(),
                            TriggerDef.key(table, create.name()),
                            table.oid(),
                            create.time(),
                            create.forEachRow(),
                            rule,
                            function,
                            create.arguments(),
                            create.oldTable(),
                            create.newTable(),
                            constraint,
                            TriggerDef.Mode.ORIGIN));
        }
    }

    /**
     * The OID of the function, or 0 for a constraint trigger whose function the program is to
     * register.
     */
    private int function(TriggerSyntax.Create create) {
        String name = create.function().name();
        for (RoutineDef function : binding.routinesNamed(create.function())) {
            if (function.inputs().isEmpty()) {
                if (!function.returns(RoutineType.Pseudo.TRIGGER)) {
                    throw invalid("function " + name + " must return type trigger");
                }
                return function.oid();
            }
        }
        if (create.timing() == null) {
            return builtIn(create).oid();
        } else if (!create.arguments().isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "an argument of a trigger function in Java is not supported");
        }
        return 0;
    }

    private TriggerDef.BuiltIn builtIn(TriggerSyntax.Create create) {
        String name = create.function().name();
        for (TriggerDef.BuiltIn function : TriggerDef.BuiltIn.values()) {
            if (function.sqlName().equals(name)
                    && (function != TriggerDef.BuiltIn.MODDATETIME
                            || Extensions.isCreated(context.catalog(), name))) {
                if (function == TriggerDef.BuiltIn.TSVECTOR_UPDATE_TRIGGER
                        && create.arguments().size() > 1) {
                    ValueText.parse(
                            SqlType.of(TypeKind.REGCONFIG),
                            create.arguments().get(1),
                            binding.zone());
                }
                return function;
            }
        }
        if (name.equals("tsvector_update_trigger_column")) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(name + " is not supported");
        }
        throw Overloads.missing(name, List.of())
                .withHint("Only CREATE CONSTRAINT TRIGGER can call a Java function.");
    }

    /** Whether the kind of relation can have such a trigger. */
    private void requireFitting(TriggerSyntax.Create create, TableDef table, boolean callsJava) {
        boolean instead = create.time() == TriggerDef.Time.INSTEAD_OF;
        boolean transitions = !(create.oldTable() + create.newTable()).isEmpty();
        if (context.catalog().get(table.oid()) instanceof ViewDef) {
            if ((create.forEachRow() && !instead)
                    || transitions
                    || create.events().contains(Event.TRUNCATE)) {
                throw SqlState.WRONG_OBJECT_TYPE
                        .error("\"" + table.name() + "\" is a view")
                        .withDetail(
                                "Views cannot have row-level BEFORE or AFTER triggers, TRUNCATE triggers or transition tables.");
            }
        } else if (instead) {
            throw SqlState.WRONG_OBJECT_TYPE
                    .error("\"" + table.name() + "\" is a table")
                    .withDetail("Tables cannot have INSTEAD OF triggers.");
        }
        if (instead
                && (!create.forEachRow()
                        || create.when() != null
                        || !create.updateOf().isEmpty())) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "INSTEAD OF triggers must be FOR EACH ROW, without WHEN or a column list");
        } else if (!table.form().isPlain() && create.forEachRow() && transitions) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "ROW triggers with transition tables are not supported on partitions and partitioned tables");
        } else if (callsJava && table.isPartition()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "a trigger in Java on a partition is not supported");
        }
    }

    private static void requireValidForm(TriggerSyntax.Create create) {
        Set<Event> events = create.events();
        if (create.forEachRow() && events.contains(Event.TRUNCATE)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "TRUNCATE FOR EACH ROW triggers are not supported");
        }
        if (Set.copyOf(create.updateOf()).size() < create.updateOf().size()) {
            throw SqlState.DUPLICATE_COLUMN.error(
                    "a column appears twice in UPDATE OF " + String.join(", ", create.updateOf()));
        }
        if (create.oldTable().isEmpty() && create.newTable().isEmpty()) {
            return;
        }
        if (create.time() != TriggerDef.Time.AFTER) {
            throw invalid("transition table name can only be specified for an AFTER trigger");
        }
        if (events.contains(Event.TRUNCATE) || events.size() > 1 || !create.updateOf().isEmpty()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "transition tables cannot be specified for triggers with TRUNCATE, more than one event or a column list");
        }
        if (!create.newTable().isEmpty() && events.contains(Event.DELETE)) {
            throw invalid("NEW TABLE can only be specified for an INSERT or UPDATE trigger");
        }
        if (!create.oldTable().isEmpty() && events.contains(Event.INSERT)) {
            throw invalid("OLD TABLE can only be specified for a DELETE or UPDATE trigger");
        }
        if (create.oldTable().equals(create.newTable())) {
            throw invalid("OLD TABLE name and NEW TABLE name cannot be the same");
        }
    }

    private void enable(TableDef table, TriggerSyntax.Switch change) {
        new TriggerEditor(context)
                .setMode(
                        change.name() == null
                                ? TriggerDef.on(context.catalog(), table)
                                : List.of(require(table, change.name())),
                        change.mode());
    }

    private void drop(TriggerSyntax.Drop drop) {
        if (!binding.exists(drop.table(), drop.ifExists())) {
            return;
        }
        TableDef table = relation(drop.table());
        new SchemaEditor(context).reserve(table);
        TriggerDef found = TriggerDef.find(context.catalog(), table, drop.name());
        if (found == null) {
            binding.skipOrThrow(drop.ifExists(), undefined(table, drop.name()));
            return;
        }
        new SchemaEditor(context).lock(table);
        DependencyDropper.drop(
                context,
                List.of(
                        found.isStored()
                                ? Part.whole(found.oid())
                                : Part.constraint(table.oid(), found.oid())),
                false,
                binding::notice);
    }

    private TableDef relation(Name name) {
        return binding.find(name) instanceof ViewDef view
                ? view.asTable()
                : binding.definition(name);
    }

    private TableDef locked(Name name) {
        TableDef table = relation(name);
        new SchemaEditor(context).lock(table);
        return table;
    }

    private TriggerDef require(TableDef table, String name) {
        TriggerDef trigger = TriggerDef.find(context.catalog(), table, name);
        if (trigger == null) {
            throw undefined(table, name);
        }
        return trigger;
    }

    private void requireUnused(TableDef table, String name) {
        if (TriggerDef.find(context.catalog(), table, name) != null) {
            throw SqlState.DUPLICATE_OBJECT.error(subject(table, name) + " already exists");
        }
    }

    /** A row trigger is also one of each partition below its table. */
    private void requireUnusedInTree(TableDef table, TriggerSyntax.Create create) {
        PartitionTree tree = new PartitionTree(context.catalog());
        for (TableDef other : tree.from(tree.rootOf(table))) {
            TriggerDef same = TriggerDef.find(context.catalog(), other, create.name());
            if (same != null
                    && ((same.forEachRow() && tree.isWithin(table, Set.of(other.oid())))
                            || (create.forEachRow()
                                    && tree.isWithin(other, Set.of(table.oid()))))) {
                requireUnused(other, create.name());
            }
        }
    }

    private static SqlException undefined(TableDef table, String name) {
        return SqlState.UNDEFINED_OBJECT.error(subject(table, name) + " does not exist");
    }

    private static String subject(TableDef table, String name) {
        return "trigger \"" + name + "\" for table \"" + table.name() + "\"";
    }

    private static SqlException invalid(String message) {
        return SqlState.INVALID_OBJECT_DEFINITION.error(message);
    }

    private Expr condition(
            TableDef table, Syntax written, TriggerSyntax.Create create, boolean wholeRows) {
        List<Scope.Field> fields = new ArrayList<>();
        for (ColumnDef column : table.columns()) {
            fields.add(new Scope.Field("old", column.name(), TriggerRule.reference(column, false)));
            fields.add(new Scope.Field("new", column.name(), TriggerRule.reference(column, true)));
        }
        Scope scope =
                new OldAndNew(
                        new Scope.Columns("trigger WHEN conditions", fields), table, wholeRows);
        // A whole row is stored without its fields, which change with the table.
        Expr when =
                ColumnBuilder.storable(
                        Exprs.replace(
                                new ExpressionBinder(binding, scope).condition(written),
                                node ->
                                        node instanceof Expr.Column column
                                                        && TriggerRule.isWholeRowAt(
                                                                column.position())
                                                ? new Expr.Column(column.position(), SqlType.RECORD)
                                                : null));
        for (int position : when.columns().stream().toArray()) {
            boolean isNew = TriggerRule.isNewAt(position);
            Event without = isNew ? Event.DELETE : Event.INSERT;
            if (!create.forEachRow()) {
                throw invalid("statement trigger's WHEN condition cannot reference column values");
            }
            if (create.events().contains(without)) {
                throw invalid(
                        without
                                + " trigger's WHEN condition cannot reference "
                                + (isNew ? "NEW" : "OLD")
                                + " values");
            }
            if (isNew
                    && create.time() == TriggerDef.Time.BEFORE
                    && (TriggerRule.isWholeRowAt(position)
                            ? table.columns().stream().anyMatch(ColumnDef::isGenerated)
                            : table.column(TriggerRule.columnAt(position)).isGenerated())) {
                throw invalid(
                        "BEFORE trigger's WHEN condition cannot reference NEW generated columns");
            }
        }
        return when;
    }

    private record OldAndNew(Scope.Columns columns, TableDef table, boolean wholeRows)
            implements Scope {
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
            String row =
                    syntax instanceof Syntax.Star star
                            ? String.join(".", star.qualifiers())
                            : syntax instanceof Syntax.Reference name
                                    ? (name.name().isEmpty()
                                            ? String.join(".", name.qualifiers())
                                            : name.qualifiers().isEmpty()
                                                            && table.findColumn(name.name()) == null
                                                    ? name.name()
                                                    : "")
                                    : "";
            if (row.equals("old") || row.equals("new")) {
                if (wholeRows) {
                    return TriggerRule.wholeRow(row.equals("new"), table.rowType());
                }
                throw SqlState.FEATURE_NOT_SUPPORTED
                        .error("a whole row in a Java trigger's WHEN condition is not supported")
                        .withHint(
                                "Name the columns, as in (OLD.a, OLD.b) IS DISTINCT FROM (NEW.a, NEW.b).");
            }
            return null;
        }
    }
}
