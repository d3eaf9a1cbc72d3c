package dev.holdfast.model;

import dev.holdfast.model.Invariant.Fate;
import dev.holdfast.model.ModelConstraint.Deferral;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Random tables and constraints. A foreign key may point at any table, its own included, so chains,
 * diamonds and cycles all arise.
 */
final class SchemaGenerator {
    static final int WIDTH = 4;

    private final Dice dice;
    private final World world;
    private final String name;

    /**
     * @param name one that no table or constraint has had
     */
    SchemaGenerator(Dice dice, World world, String name) {
        this.dice = dice;
        this.world = world;
        this.name = name;
    }

    /** A table with a key, and perhaps a foreign key to itself or to an older table. */
    Step table() {
        List<ValueKind> kinds =
                Stream.generate(
                                () ->
                                        dice.chance(50)
                                                ? ValueKind.INTEGER
                                                : dice.one(List.of(ValueKind.values())))
                        .limit(WIDTH)
                        .toList();
        ModelTable table =
                new ModelTable(
                        "t" + name,
                        kinds,
                        Stream.generate(() -> dice.chance(50) ? null : dice.value())
                                .limit(WIDTH)
                                .toList(),
                        dice.chance(30) ? generation(kinds) : null);
        World planned = world.copy();
        planned.tables.put(table.name(), table);
        planned.constraints.add(
                new ModelConstraint(
                        "k" + name,
                        table.name(),
                        new Invariant.Keyed(
                                dice.some(table.columns(), dice.chance(70) ? 1 : 2),
                                dice.chance(50),
                                false),
                        dice.chance(85) ? Deferral.NEVER : deferral()));
        new SchemaGenerator(dice, planned, name)
                .reference(table)
                .filter(reference -> dice.chance(60))
                .ifPresent(planned.constraints::add);
        return new SchemaStep.Creating(table, planned.constraintsOf(table.name()));
    }

    private Term generation(List<ValueKind> kinds) {
        return dice.term(
                kinds.get(WIDTH - 1),
                new ModelTable("", kinds.subList(0, WIDTH - 1), List.of(), null),
                List.of(""));
    }

    /** A new constraint for a table, if the kind that the dice pick fits it. */
    Optional<Step> addition(ModelTable table) {
        Optional<ModelConstraint> constraint =
                switch (dice.below(16)) {
                    case 0 -> required(table);
                    case 1 ->
                            Optional.of(
                                    named(
                                            "c",
                                            table,
                                            new Invariant.Checked(lenientCondition(table)),
                                            Deferral.NEVER));
                    case 2, 3, 4 -> key(table);
                    case 10, 11, 12 -> Optional.of(exclusion(table));
                    case 13, 14, 15 -> Optional.of(index(table));
                    default -> reference(table);
                };
        return constraint.map(
                added ->
                        new SchemaStep.Adding(
                                added,
                                added.invariant() instanceof Invariant.Rivalry
                                        || added.invariant() instanceof Invariant.Required
                                        || dice.chance(80)));
    }

    private Optional<ModelConstraint> required(ModelTable table) {
        int column = dice.one(table.columns());
        return world.isRequired(table.name(), column)
                ? Optional.empty()
                : Optional.of(named("n", table, new Invariant.Required(column), Deferral.NEVER));
    }

    private Truth lenientCondition(ModelTable table) {
        return new Truth.Joined(
                dice.condition(table, List.of("")), true, dice.condition(table, List.of("")));
    }

    private Optional<ModelConstraint> key(ModelTable table) {
        List<Integer> columns = dice.some(table.columns(), dice.one(List.of(1, 1, 2, 2, 3)));
        boolean primary = dice.chance(20);
        return world.keyOn(table.name(), columns).isPresent()
                ? Optional.empty()
                : Optional.of(
                        named(
                                "k",
                                table,
                                new Invariant.Keyed(columns, primary, !primary && dice.chance(25)),
                                deferral()));
    }

    private ModelConstraint exclusion(ModelTable table) {
        List<Invariant.Apart> terms = new ArrayList<>();
        for (int column : dice.some(table.columns(), dice.one(List.of(1, 2, 2, 3, 3)))) {
            ValueKind kind = table.kinds().get(column);
            terms.add(
                    new Invariant.Apart(
                            column,
                            dice.one(
                                    kind.isText()
                                            ? List.of("=", "=", "<>")
                                            : List.of("=", "&&", "&&", "<>")),
                            kind == ValueKind.DECIMAL ? "numrange" : "int8range",
                            1 + dice.below(2)));
        }
        return named(
                "x",
                table,
                new Invariant.Excluding(
                        terms,
                        dice.chance(60) ? new Truth.Always() : dice.condition(table, List.of(""))),
                deferral());
    }

    private ModelConstraint index(ModelTable table) {
        boolean partial = dice.chance(65);
        List<Term> terms = new ArrayList<>();
        for (int column : dice.some(table.columns(), dice.one(List.of(1, 2, 2)))) {
            ValueKind kind = table.kinds().get(column);
            Term cell = dice.cell(column, List.of(""));
            terms.add(
                    partial && dice.chance(50)
                            ? cell
                            : dice.chance(50)
                                    ? dice.moved(kind, cell)
                                    : new Term.Otherwise(
                                            cell,
                                            new Term.Constant(
                                                    kind, dice.below(ValueKind.MAX_LENGTH))));
        }
        return named(
                "i",
                table,
                new Invariant.Indexed(
                        terms,
                        partial ? dice.condition(table, List.of("")) : new Truth.Always(),
                        dice.chance(25)),
                Deferral.NEVER);
    }

    private Optional<ModelConstraint> reference(ModelTable table) {
        List<ModelConstraint> keys =
                world.tables.keySet().stream()
                        .flatMap(parent -> world.keysOf(parent).stream())
                        .filter(key -> !key.isDeferrable() || dice.chance(2))
                        .toList();
        for (int attempt = 0; attempt < 10 && !keys.isEmpty(); attempt++) {
            ModelConstraint key = dice.one(keys);
            List<Integer> parentColumns =
                    dice.some(((Invariant.Keyed) key.invariant()).columns(), WIDTH);
            List<Integer> columns = dice.some(table.columns(), parentColumns.size());
            if (columns.stream()
                    .allMatch(
                            column ->
                                    table.kinds()
                                            .get(column)
                                            .canReference(
                                                    world.table(key.table())
                                                            .kinds()
                                                            .get(
                                                                    parentColumns.get(
                                                                            columns.indexOf(
                                                                                    column)))))) {
                // No action may assign to a generated column.
                boolean fixed = columns.stream().anyMatch(table::isGenerated);
                Fate onUpdate = fixed ? dice.one(List.of(Fate.NO_ACTION, Fate.RESTRICT)) : fate();
                Fate onDelete = fixed ? dice.one(List.of(Fate.NO_ACTION, Fate.CASCADE)) : fate();
                boolean partly =
                        (onDelete == Fate.SET_NULL || onDelete == Fate.SET_DEFAULT)
                                && dice.chance(40);
                return Optional.of(
                        named(
                                "f",
                                table,
                                new Invariant.Referring(
                                        columns,
                                        key.table(),
                                        parentColumns,
                                        dice.chance(25),
                                        onUpdate,
                                        onDelete,
                                        partly ? dice.some(columns, 1) : columns),
                                deferral()));
            }
        }
        return Optional.empty();
    }

    private Fate fate() {
        return dice.chance(25) ? Fate.CASCADE : dice.one(List.of(Fate.values()));
    }

    private Deferral deferral() {
        return dice.chance(40) ? Deferral.NEVER : dice.one(List.of(Deferral.values()));
    }

    private ModelConstraint named(
            String prefix, ModelTable table, Invariant invariant, Deferral deferral) {
        return new ModelConstraint(prefix + name, table.name(), invariant, deferral);
    }
}
