package dev.holdfast.sql.ddl.alter;

import dev.holdfast.catalog.expr.Expr;
import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.Part;
import dev.holdfast.catalog.schema.Rule;
import dev.holdfast.catalog.schema.TableDef;
import dev.holdfast.exec.ddl.AnnotationEditor;
import dev.holdfast.exec.ddl.DdlContext;
import dev.holdfast.exec.ddl.DependencyDropper;
import dev.holdfast.exec.ddl.SchemaEditor;
import dev.holdfast.exec.ddl.ViolatingRows;
import dev.holdfast.exec.expr.rule.RowAssembler;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.bind.scope.BindContext;
import dev.holdfast.sql.ddl.table.ColumnBuilder;
import dev.holdfast.sql.ddl.table.ConstraintBuilder;
import dev.holdfast.sql.ddl.table.ExactChecks;
import dev.holdfast.sql.ddl.table.GeneratedColumns;
import dev.holdfast.sql.ddl.table.HiddenColumns;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * Runs the actions of one ALTER TABLE. As in PostgreSQL they go in passes, whatever their order:
 * drops, types, new columns, new constraints, the rest. The rows are checked once, at the end.
 */
public final class TableAlteration {
    private final BindContext binding;
    private final DdlContext context;
    private final SchemaEditor editor;
    private final ConstraintBuilder constraints;
    private final ColumnEdits columns;

    /** By column id, the values that the stored rows are to get. */
    private final Map<Integer, Expr> fills = new HashMap<>();

    private TableDef table;

    public TableAlteration(BindContext binding, DdlContext context, TableDef table) {
        this.binding = binding;
        this.context = context;
        this.editor = new SchemaEditor(context);
        this.constraints = new ConstraintBuilder(binding, context);
        this.columns = new ColumnEdits(binding, context);
        this.table = table;
    }

    public void run(
            List<AlterAction> written, boolean dryRun, Consumer<ViolatingRows> onViolation) {
        editor.reserve(table);
        ShortForms shortForms = new ShortForms(context.catalog(), table);
        List<AlterAction> actions =
                written.stream().flatMap(action -> shortForms.expand(action).stream()).toList();
        if (!actions.stream().allMatch(TableAlteration::renames)) {
            context.deferred().requireNoneOn(table.oid());
        }
        boolean onlyTightens = actions.stream().allMatch(TableAlteration::tightens);
        if (!onlyTightens) {
            editor.lock(table);
        }
        actions.forEach(this::drop);
        List<AlterAction.SetType> types = only(AlterAction.SetType.class, actions);
        if (!types.isEmpty()) {
            table = new ColumnTypeChange(binding, context).apply(table, types, fills);
        }
        List<ConstraintSyntax> added = new ArrayList<>();
        only(AlterAction.AddColumn.class, actions).forEach(add -> addColumn(add, added));
        only(AlterAction.SetExpression.class, actions).forEach(this::setExpression);
        only(AlterAction.SetNotNull.class, actions)
                .forEach(set -> table = constraints.setNotNull(table, set.column()));
        only(AlterAction.AddConstraint.class, actions).forEach(add -> added.add(add.constraint()));
        table = constraints.add(table, added);
        actions.forEach(action -> table = edit(action));
        table = new HiddenColumns(context).renamed(table);
        if (binding.isExact()) {
            ExactChecks.requireNewParts(table, context.catalog());
        }
        if (onlyTightens) {
            editor.tighten(table, dryRun, onViolation);
        } else {
            editor.alter(table, fills, onViolation);
        }
        for (AlterAction action : actions) {
            if (action instanceof AlterAction.EnableAllTriggers all) {
                new AnnotationEditor(context).enableTriggers(table, all.enabled());
            }
        }
    }

    private static boolean renames(AlterAction action) {
        return action instanceof AlterAction.RenameColumn
                || action instanceof AlterAction.RenameConstraint;
    }

    private static boolean tightens(AlterAction action) {
        return action instanceof AlterAction.SetNotNull
                || action instanceof AlterAction.ValidateConstraint
                || (action instanceof AlterAction.AddConstraint add
                        && !(add.constraint().body() instanceof ConstraintSyntax.Key key
                                && key.index() != null));
    }

    /** Each drop reads the table back from the catalog, so each must leave its change there. */
    private void drop(AlterAction action) {
        if (action instanceof AlterAction.DropColumn drop) {
            if (drop.ifExists() && table.findColumn(drop.column()) == null) {
                binding.notice(
                        "column \""
                                + drop.column()
                                + "\" of relation \""
                                + table.name()
                                + "\" does not exist, skipping");
            } else {
                drop(withChecks(table.column(drop.column())), drop.cascade());
            }
        } else if (action instanceof AlterAction.DropConstraint drop) {
            if (drop.ifExists() && table.findConstraint(drop.name()) == null) {
                binding.notice(
                        ConstraintEdits.describe(table, drop.name()) + " does not exist, skipping");
            } else {
                dropConstraint(ConstraintEdits.find(table, drop.name()), drop.cascade());
            }
        } else if (action instanceof AlterAction.DropNotNull drop) {
            ColumnDef column = table.column(drop.column());
            ColumnEdits.refuseIdentity(table, column);
            ConstraintDef notNull = table.notNull(column.id());
            if (notNull != null) {
                dropConstraint(notNull, false);
            }
        } else if (action instanceof AlterAction.DropExpression drop) {
            table = new GeneratedColumns(binding).drop(table, drop);
            editor.put(table);
        } else if (action instanceof AlterAction.DropIdentity drop) {
            dropIdentity(table.column(drop.column()), drop.ifExists());
        } else if (action instanceof AlterAction.SetDefault set && set.value() == null) {
            table = columns.setDefault(table, table.column(set.column()), null);
            editor.put(table);
        }
    }

    /** A column and, with {@code postgres_exact}, every CHECK that reads it. */
    private List<Part> withChecks(ColumnDef column) {
        List<Part> parts = new ArrayList<>(List.of(Part.column(table.oid(), column.id())));
        for (ConstraintDef constraint : table.constraints()) {
            if (binding.isExact()
                    && constraint.rule() instanceof Rule.Check check
                    && check.columns().contains(column.id())) {
                parts.add(Part.constraint(table.oid(), constraint.oid()));
            }
        }
        return parts;
    }

    private void dropConstraint(ConstraintDef constraint, boolean cascade) {
        ConstraintEdits.requireDroppable(table, constraint);
        if (constraint.rule() instanceof Rule.ForeignKey key) {
            context.deferred().requireNoneOn(key.parentOid());
            context.triggers().requireNoneOn(key.parentOid());
        }
        drop(List.of(Part.constraint(table.oid(), constraint.oid())), cascade);
    }

    private void dropIdentity(ColumnDef column, boolean ifExists) {
        if (ifExists && column.identity() == ColumnDef.Identity.NONE) {
            binding.notice(
                    ColumnBuilder.describe(table, column) + " is not an identity column, skipping");
            return;
        }
        ColumnEdits.requireIdentity(table, column);
        drop(
                List.of(
                        Part.defaultOf(table.oid(), column.id()),
                        Part.whole(ColumnEdits.sequenceOf(column))),
                false);
    }

    private void drop(List<Part> parts, boolean cascade) {
        DependencyDropper.drop(context, parts, cascade, binding::notice);
        table = context.catalog().table(table.oid());
    }

    private void addColumn(AlterAction.AddColumn add, List<ConstraintSyntax> added) {
        String name = add.column().name();
        if (add.ifNotExists() && table.findColumn(name) != null) {
            binding.notice(
                    ColumnBuilder.describe(table, table.column(name))
                            + " already exists, skipping");
            return;
        }
        ColumnEdits.requireUnused(table, name);
        added.addAll(add.constraints());
        table = new ColumnBuilder(binding, context).add(table, add.column(), added);
        table = new GeneratedColumns(binding).define(table, add.column());
        ColumnDef column = table.column(name);
        fills.put(column.id(), RowAssembler.defaultOf(column));
    }

    private void setExpression(AlterAction.SetExpression set) {
        ColumnDef column = table.column(set.column());
        table = new GeneratedColumns(binding).replace(table, column, set.value());
        fills.put(column.id(), RowAssembler.defaultOf(column));
    }

    private TableDef edit(AlterAction action) {
        if (action instanceof AlterAction.OnColumn edit) {
            return table.findColumn(edit.column()) == null && isDoneEarlier(edit)
                    ? table
                    : editColumn(edit, table.column(edit.column()));
        } else if (action instanceof AlterAction.RenameConstraint rename) {
            return ConstraintEdits.rename(
                    table, ConstraintEdits.find(table, rename.name()), rename.newName());
        } else if (action instanceof AlterAction.AlterConstraint alter) {
            return ConstraintEdits.alter(table, alter);
        }
        return action instanceof AlterAction.ValidateConstraint validate
                ? ConstraintEdits.validate(table, validate.name())
                : table;
    }

    private static boolean isDoneEarlier(AlterAction.OnColumn action) {
        return action instanceof AlterAction.DropNotNull
                || action instanceof AlterAction.DropIdentity
                || (action instanceof AlterAction.SetDefault set && set.value() == null);
    }

    private TableDef editColumn(AlterAction action, ColumnDef column) {
        if (action instanceof AlterAction.RenameColumn rename) {
            ColumnEdits.requireUnused(table, rename.newName());
            return table.with(column.withName(rename.newName()));
        } else if (action instanceof AlterAction.SetDefault set && set.value() != null) {
            return columns.setDefault(table, column, set.value());
        } else if (action instanceof AlterAction.AddIdentity add) {
            return columns.addIdentity(table, column, add);
        }
        return action instanceof AlterAction.SetIdentity set
                ? columns.setIdentity(table, column, set)
                : table;
    }

    private static <T> List<T> only(Class<T> kind, List<AlterAction> actions) {
        return actions.stream().filter(kind::isInstance).map(kind::cast).toList();
    }
}
