package dev.holdfast.model;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The statements that change columns and their types. */
sealed interface TypeStep extends SchemaStep {
    /** The constraints that stand on a column, from either side. */
    static List<ModelConstraint> dependents(String table, int column, World world) {
        return world.constraints.stream()
                .filter(
                        each ->
                                (each.table().equals(table) && each.invariant().mentions(column))
                                        || (each.refersTo(table)
                                                && ((Invariant.Referring) each.invariant())
                                                        .parentColumns()
                                                        .contains(column)))
                .toList();
    }

    /**
     * Drops the last column and all that stands on it, and adds that of {@code table} in its place.
     */
    record Replacing(ModelTable table) implements TypeStep {
        static final int LAST = SchemaGenerator.WIDTH - 1;

        @Override
        public String sql() {
            return "ALTER TABLE "
                    + table.name()
                    + " DROP "
                    + ModelTable.columnName(LAST)
                    + " CASCADE, ADD "
                    + table.columnSql(LAST);
        }

        @Override
        public void apply(Writes writes) {
            World world = writes.world;
            world.constraints.removeAll(dependents(table.name(), LAST, world));
            world.redefine(table);
            boolean rewrites =
                    table.generation() != null || table.kinds().get(LAST) == ValueKind.DOMAIN;
            world.rows(table.name())
                    .replaceAll(
                            row -> {
                                List<Integer> values =
                                        table.complete(
                                                Stream.concat(
                                                                row.values.stream().limit(LAST),
                                                                Stream.of(
                                                                        table.defaults().get(LAST)))
                                                        .toList());
                                writes.requireFit(table.kinds().get(LAST), values.get(LAST));
                                return new ModelRow(values, row.fresh || rewrites);
                            });
        }
    }

    record Retyping(String table, int column, ValueKind kind) implements TypeStep {
        @Override
        public String sql() {
            return "ALTER TABLE "
                    + table
                    + " ALTER "
                    + ModelTable.columnName(column)
                    + " TYPE "
                    + kind.sql;
        }

        @Override
        public void apply(Writes writes) {
            World world = writes.world;
            ModelTable was = world.table(table);
            List<ModelConstraint> dependents = dependents(table, column, world);
            writes.require(
                    dependents.stream().noneMatch(ModelConstraint::isTrigger)
                            && (was.generation() == null
                                    || !ModelTable.mentions(was.generation().sql(), column)),
                    "0A000");
            // PostgreSQL makes them anew, which changes the order of their actions.
            world.constraints.removeAll(dependents);
            world.constraints.addAll(dependents);
            List<ValueKind> kinds = new ArrayList<>(was.kinds());
            kinds.set(column, kind);
            world.redefine(new ModelTable(table, kinds, was.defaults(), was.generation()));
            world.rows(table).forEach(row -> writes.requireFit(kind, row.values.get(column)));
            world.rows(table).replaceAll(row -> new ModelRow(row.values, true));
        }
    }

    /**
     * Gives the domain under {@link ValueKind#DOMAIN} a rule against one value, or with null takes
     * that rule away.
     */
    record Banning(Integer value) implements TypeStep {
        @Override
        public String sql() {
            return "ALTER DOMAIN small "
                    + (value == null
                            ? "DROP CONSTRAINT ban"
                            : "ADD CONSTRAINT ban CHECK (VALUE <> " + value + ")");
        }

        @Override
        public void apply(Writes writes) {
            World world = writes.world;
            writes.require(
                    (world.banned == null) != (value == null), value == null ? "42704" : "42710");
            world.banned = value;
            for (ModelTable table : world.tables.values()) {
                world.rows(table.name()).forEach(row -> writes.requireFit(table, row.values));
            }
        }
    }

    /** Adds a label that no row will have, and that must not disturb the order of the others. */
    record Labelling(String label, int before) implements TypeStep {
        @Override
        public String sql() {
            return "ALTER TYPE grade ADD VALUE '"
                    + label
                    + "' BEFORE "
                    + ValueKind.ENUM.literal(before);
        }
    }
}
