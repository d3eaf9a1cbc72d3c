package dev.holdfast.model;

import dev.holdfast.model.Invariant.Keyed;
import dev.holdfast.model.Invariant.Referring;
import dev.holdfast.model.Invariant.Required;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The statements that change definitions. */
sealed interface SchemaStep extends Step
        permits TypeStep,
                SchemaStep.Creating,
                SchemaStep.Adding,
                SchemaStep.Removing,
                SchemaStep.Validating,
                SchemaStep.Dropping {
    /** A table cannot be altered or emptied while checks of its changes are outstanding. */
    static void requireIdle(String table, Writes writes) {
        writes.require(
                writes.world.deferred.stream().noneMatch(duty -> duty.table().equals(table)),
                "55006");
        mayRequireSettled(table, writes);
    }

    /** A database may also count a check that is sure to pass, such as that of a NULL key. */
    private static void mayRequireSettled(String table, Writes writes) {
        writes.require(!writes.mayChoose() || !writes.world.unsettled.contains(table), "55006");
    }

    private static void validate(ModelConstraint constraint, Writes writes) {
        for (ModelRow row : writes.world.rows(constraint.table())) {
            writes.requirePeriod(constraint, row);
            writes.require(constraint.holds(row, writes.world), constraint);
        }
    }

    private static void add(ModelConstraint constraint, boolean valid, Writes writes) {
        World world = writes.world;
        String table = world.table(constraint.table()).name();
        if (constraint.invariant() instanceof Referring reference) {
            writes.require(
                    !world.keyOn(reference.parent(), reference.parentColumns())
                            .orElseThrow()
                            .isDeferrable(),
                    "55000");
        } else if (constraint.invariant() instanceof Required required
                && world.isRequired(table, required.column())) {
            writes.require(false, "55000");
        } else if (constraint.invariant() instanceof Keyed key && key.primary()) {
            writes.require(world.primaryKey(table).isEmpty(), "42P16");
            key.columns().stream()
                    .filter(column -> !world.isRequired(table, column))
                    .forEach(
                            column ->
                                    add(
                                            new ModelConstraint(
                                                    table
                                                            + "_"
                                                            + ModelTable.columnName(column)
                                                            + "_not_null",
                                                    table,
                                                    new Required(column),
                                                    ModelConstraint.Deferral.NEVER),
                                            true,
                                            writes));
        }
        world.constraints.add(constraint);
        if (valid) {
            validate(constraint, writes);
        }
    }

    record Creating(ModelTable table, List<ModelConstraint> constraints) implements SchemaStep {
        @Override
        public String sql() {
            return Stream.concat(
                            table.columns().stream().map(table::columnSql),
                            constraints.stream().map(ModelConstraint::sql))
                    .collect(Collectors.joining(", ", "CREATE TABLE " + table.name() + " (", ")"));
        }

        @Override
        public void apply(Writes writes) {
            writes.world.tables.put(table.name(), table);
            constraints.forEach(constraint -> add(constraint, true, writes));
        }
    }

    record Adding(ModelConstraint constraint, boolean valid) implements SchemaStep {
        @Override
        public String sql() {
            if (constraint.invariant() instanceof Triggered trigger) {
                return "CREATE CONSTRAINT TRIGGER "
                        + constraint.name()
                        + " "
                        + trigger.sql()
                        + " ON "
                        + constraint.table()
                        + constraint.deferral().sql
                        + trigger.actionSql();
            } else if (constraint.isIndex()) {
                return "CREATE UNIQUE INDEX "
                        + constraint.name()
                        + " ON "
                        + constraint.table()
                        + " "
                        + constraint.invariant().sql();
            }
            return "ALTER TABLE "
                    + constraint.table()
                    + " ADD "
                    + constraint.sql()
                    + (valid ? "" : " NOT VALID");
        }

        @Override
        public void apply(Writes writes) {
            requireIdle(constraint.table(), writes);
            add(constraint, valid, writes);
            if (!valid) {
                writes.world.unvalidated.add(constraint.name());
            }
        }
    }

    /** Drops an index or a trigger, which have statements of their own. */
    record Removing(ModelConstraint constraint) implements SchemaStep {
        @Override
        public String sql() {
            return constraint.isIndex()
                    ? "DROP INDEX " + constraint.name()
                    : "DROP TRIGGER " + constraint.name() + " ON " + constraint.table();
        }

        @Override
        public void apply(Writes writes) {
            writes.world.constraints.remove(writes.world.constraint(constraint.name()));
        }
    }

    record Validating(String table, String name) implements SchemaStep {
        @Override
        public String sql() {
            return "ALTER TABLE " + table + " VALIDATE CONSTRAINT " + name;
        }

        @Override
        public void apply(Writes writes) {
            requireIdle(table, writes);
            ModelConstraint constraint = writes.world.constraint(name);
            writes.require(!(constraint.invariant() instanceof Invariant.Rivalry), "42809");
            if (writes.world.unvalidated.remove(name)) {
                validate(constraint, writes);
            }
        }
    }

    record Dropping(String table, String name, boolean cascade) implements SchemaStep {
        @Override
        public String sql() {
            return "ALTER TABLE "
                    + table
                    + " DROP CONSTRAINT "
                    + name
                    + (cascade ? " CASCADE" : "");
        }

        @Override
        public void apply(Writes writes) {
            World world = writes.world;
            ModelConstraint dropped = world.constraint(name);
            requireIdle(table, writes);
            if (dropped.invariant() instanceof Referring reference) {
                requireIdle(reference.parent(), writes);
            } else if (dropped.invariant() instanceof Required required) {
                writes.require(
                        world.primaryKey(table)
                                .filter(key -> key.columns().contains(required.column()))
                                .isEmpty(),
                        "42P16");
            } else if (dropped.invariant() instanceof Keyed key) {
                for (ModelConstraint other : world.referencesTo(table)) {
                    if (key.isOn(((Referring) other.invariant()).parentColumns())) {
                        writes.require(cascade, "2BP01");
                        mayRequireSettled(other.table(), writes);
                        world.constraints.remove(other);
                    }
                }
            }
            world.constraints.remove(dropped);
            world.deferred.removeIf(duty -> !world.constraints.contains(duty.constraint()));
        }
    }
}
