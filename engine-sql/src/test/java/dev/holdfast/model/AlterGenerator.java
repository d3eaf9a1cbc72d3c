package dev.holdfast.model;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Picks changes of definitions. */
final class AlterGenerator {
    private final Dice dice;
    private final World world;
    private final String name;
    private final SchemaGenerator schema;

    /**
     * @param name one that no table or constraint has had
     */
    AlterGenerator(Dice dice, World world, String name) {
        this.dice = dice;
        this.world = world;
        this.name = name;
        this.schema = new SchemaGenerator(dice, world, name);
    }

    Step table() {
        return schema.table();
    }

    Step addition() {
        return Stream.generate(() -> schema.addition(anyTable()))
                .flatMap(Optional::stream)
                .filter(this::isAgreedOn)
                .findFirst()
                .orElseThrow();
    }

    Step any() {
        int roll = dice.below(100);
        Step step =
                world.constraints.isEmpty() || roll < 35
                        ? addition()
                        : roll < 70 ? removalOrValidation() : ofTypes();
        return isAgreedOn(step) ? step : any();
    }

    /**
     * PostgreSQL takes some statements while checks are pending that Holdfast refuses with 55006.
     */
    private boolean isAgreedOn(Step step) {
        return world.unsettled.isEmpty()
                || !(step instanceof TypeStep
                        || step instanceof SchemaStep.Removing
                        || (step instanceof SchemaStep.Adding adding
                                && adding.constraint().isTrigger()));
    }

    private Step removalOrValidation() {
        ModelConstraint constraint = dice.one(world.constraints);
        if (constraint.isIndex() || constraint.isTrigger()) {
            return new SchemaStep.Removing(constraint);
        }
        return dice.chance(world.unvalidated.contains(constraint.name()) ? 80 : 15)
                ? new SchemaStep.Validating(constraint.table(), constraint.name())
                : new SchemaStep.Dropping(constraint.table(), constraint.name(), dice.chance(40));
    }

    private Step ofTypes() {
        ModelTable table = anyTable();
        int column = dice.one(table.columns());
        int roll = dice.below(10);
        if (roll < 5 && !isReadByRoutine(table, TypeStep.Replacing.LAST)) {
            return new TypeStep.Replacing(schema.withNewLastColumn(table));
        } else if (roll < 8 && canRetype(table, column)) {
            return new TypeStep.Retyping(
                    table.name(),
                    column,
                    dice.one(
                            table.kinds().get(column).isText()
                                    ? List.of(ValueKind.TEXT, ValueKind.VARCHAR)
                                    : List.of(
                                            ValueKind.SMALLINT,
                                            ValueKind.INTEGER,
                                            ValueKind.BIGINT,
                                            ValueKind.DOMAIN)));
        }
        return dice.chance(70)
                ? new TypeStep.Banning(
                        world.banned == null ? dice.below(ValueKind.MAX_LENGTH + 1) : null)
                : new TypeStep.Labelling("w" + name, dice.below(ValueKind.MAX_LENGTH + 1));
    }

    /** Only between types in which the rules that stand on the column mean the same. */
    private boolean canRetype(ModelTable table, int column) {
        ValueKind kind = table.kinds().get(column);
        return kind.isScalar()
                && kind != ValueKind.DECIMAL
                && kind != ValueKind.CHAR
                && !table.isGenerated(column)
                && !isReadByRoutine(table, column)
                && TypeStep.dependents(table.name(), column, world).stream()
                        .allMatch(this::canBeRemade);
    }

    /**
     * PostgreSQL 19 can fail with an internal error when it remakes a foreign key that has a range,
     * an enum or an array.
     */
    private boolean canBeRemade(ModelConstraint constraint) {
        return !(constraint.invariant() instanceof Invariant.Referring reference)
                || reference.columns().stream()
                        .map(world.table(constraint.table()).kinds()::get)
                        .allMatch(ValueKind::isScalar);
    }

    /** No database knows what a function reads, so nothing would stop a change that breaks it. */
    private boolean isReadByRoutine(ModelTable table, int column) {
        return world.constraints.stream()
                .anyMatch(
                        each ->
                                each.invariant() instanceof Triggered trigger
                                        && ((each.table().equals(table.name())
                                                        && trigger.routine()
                                                                .from()
                                                                .contains(column))
                                                || (trigger.routine()
                                                                .target()
                                                                .name()
                                                                .equals(table.name())
                                                        && trigger.routine()
                                                                .columns()
                                                                .contains(column))));
    }

    private ModelTable anyTable() {
        return dice.one(List.copyOf(world.tables.values()));
    }
}
