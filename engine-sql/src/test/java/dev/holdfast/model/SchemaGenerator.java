package dev.holdfast.model;

import dev.holdfast.model.Invariant.Fate;
import dev.holdfast.model.Invariant.Keyed;
import dev.holdfast.model.Invariant.Referring;
import dev.holdfast.model.ModelConstraint.Deferral;
import dev.holdfast.model.Routine.Purpose;
import dev.holdfast.model.Triggered.Cause;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Random tables and constraints. A foreign key may point at any table, its own included, so chains,
 * diamonds and cycles all arise.
 */
final class SchemaGenerator {
    static final int WIDTH = 4;
    private static final List<String> BARE = List.of("");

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

    /**
     * A table with a key, and perhaps a foreign key to itself or to an older table. Its first
     * column is a number or text, which every kind of rule can take.
     */
    Step table() {
        List<ValueKind> kinds = new ArrayList<>();
        if (!world.tables.isEmpty() && dice.chance(35)) {
            kinds.addAll(
                    dice.one(List.copyOf(world.tables.values())).kinds().subList(0, WIDTH - 1));
        } else {
            kinds.add(
                    Stream.generate(dice::kind)
                            .filter(ValueKind::isScalar)
                            .findFirst()
                            .orElseThrow());
            kinds.add(dice.chance(30) ? ValueKind.RANGE : dice.kind());
            kinds.add(dice.kind());
        }
        ModelTable table =
                withNewLastColumn(
                        new ModelTable(
                                "t" + name,
                                kinds,
                                Stream.generate(dice::fallback).limit(WIDTH - 1).toList(),
                                null));
        World planned = world.copy();
        planned.tables.put(table.name(), table);
        planned.constraints.add(
                named(
                        "k",
                        table,
                        keyed(table, dice.chance(70) ? 1 : 2, dice.chance(50)),
                        dice.chance(85) ? Deferral.NEVER : deferral()));
        new SchemaGenerator(dice, planned, name)
                .reference(table)
                .filter(reference -> dice.chance(60))
                .ifPresent(planned.constraints::add);
        return new SchemaStep.Creating(table, planned.constraintsOf(table.name()));
    }

    ModelTable withNewLastColumn(ModelTable table) {
        List<ValueKind> kinds = new ArrayList<>(table.kinds().subList(0, WIDTH - 1));
        List<Integer> defaults = new ArrayList<>(table.defaults().subList(0, WIDTH - 1));
        ValueKind kind =
                dice.chance(40)
                        ? dice.kind()
                        : dice.one(
                                List.of(
                                        ValueKind.DOMAIN,
                                        ValueKind.DOMAIN,
                                        ValueKind.VARCHAR,
                                        ValueKind.CHAR,
                                        ValueKind.ENUM,
                                        ValueKind.ENUM,
                                        ValueKind.DIGITS,
                                        ValueKind.WORDS,
                                        ValueKind.JSON,
                                        ValueKind.JSONB));
        Term generation =
                dice.chance(30)
                        ? dice.term(kind, new ModelTable("", kinds, defaults, null), BARE)
                        : null;
        kinds.add(kind);
        defaults.add(dice.fallback());
        return new ModelTable(table.name(), kinds, defaults, generation);
    }

    /** A new constraint for a table, if the kind that the dice pick fits it. */
    Optional<Step> addition(ModelTable table) {
        Optional<ModelConstraint> constraint =
                switch (dice.below(24)) {
                    case 0 -> required(table);
                    case 1, 2 ->
                            Optional.of(
                                    named(
                                            "c",
                                            table,
                                            new Invariant.Checked(lenientCondition(table, BARE)),
                                            Deferral.NEVER));
                    case 3, 4, 5 -> key(table);
                    case 6, 7 -> Optional.of(exclusion(table));
                    case 8, 9, 10, 11 -> Optional.of(index(table));
                    case 12, 13, 14, 15 -> Optional.of(refusingTrigger(table));
                    case 16, 17, 18 -> mendingTrigger();
                    default -> reference(table);
                };
        return constraint.map(
                added ->
                        new SchemaStep.Adding(added, !added.mayBeUnvalidated() || dice.chance(80)));
    }

    private Optional<ModelConstraint> required(ModelTable table) {
        int column = dice.one(table.columns());
        return world.isRequired(table.name(), column)
                ? Optional.empty()
                : Optional.of(named("n", table, new Invariant.Required(column), Deferral.NEVER));
    }

    private Truth lenientCondition(ModelTable table, List<String> qualifiers) {
        return new Truth.Joined(
                dice.condition(table, qualifiers), true, dice.condition(table, qualifiers));
    }

    private Optional<ModelConstraint> key(ModelTable table) {
        Keyed key = keyed(table, dice.one(List.of(1, 1, 2, 2, 3)), dice.chance(20));
        return world.keyOn(table.name(), key.columns()).isPresent()
                ? Optional.empty()
                : Optional.of(named("k", table, key, deferral()));
    }

    private Keyed keyed(ModelTable table, int size, boolean primary) {
        int period = table.kinds().indexOf(ValueKind.RANGE);
        if (period < 0 || dice.chance(25)) {
            return new Keyed(
                    columns(table, ValueKind::hasEquality, size),
                    primary,
                    !primary && dice.chance(20),
                    false);
        }
        List<Integer> others =
                columns(
                        table,
                        kind -> kind.suitsGist() && kind != ValueKind.RANGE,
                        Math.max(1, size - 1));
        return new Keyed(
                Stream.concat(others.stream(), Stream.of(period)).toList(), primary, false, true);
    }

    private ModelConstraint exclusion(ModelTable table) {
        List<Invariant.Apart> terms = new ArrayList<>();
        for (int column : columns(table, ValueKind::suitsGist, dice.one(List.of(1, 2, 2, 3, 3)))) {
            ValueKind kind = table.kinds().get(column);
            List<String> operators =
                    kind.isNumber()
                            ? List.of("=", "&&", "&&", "<>")
                            : kind == ValueKind.RANGE
                                    ? List.of("=", "&&", "&&")
                                    : List.of("=", "=", "<>");
            terms.add(new Invariant.Apart(column, dice.one(operators), kind, 1 + dice.below(2)));
        }
        return named(
                "x",
                table,
                new Invariant.Excluding(
                        terms, dice.chance(60) ? new Truth.Always() : dice.condition(table, BARE)),
                deferral());
    }

    private ModelConstraint index(ModelTable table) {
        boolean partial = dice.chance(55);
        List<Term> terms = new ArrayList<>();
        for (int column : dice.some(table.columns(), dice.one(List.of(1, 2, 2)))) {
            ValueKind kind = table.kinds().get(column);
            Term cell = dice.cell(column, BARE);
            if (!kind.hasEquality()
                    || (!kind.isScalar() && kind != ValueKind.RANGE && dice.chance(50))) {
                terms.add(Term.number(kind, cell));
            } else if (partial && dice.chance(50)) {
                terms.add(cell);
            } else {
                terms.add(
                        kind.isScalar() && dice.chance(50)
                                ? dice.moved(kind, cell)
                                : new Term.Otherwise(
                                        cell,
                                        new Term.Constant(kind, dice.below(ValueKind.MAX_LENGTH))));
            }
        }
        return named(
                "i",
                table,
                new Invariant.Indexed(
                        terms,
                        partial ? lenientCondition(table, BARE) : new Truth.Always(),
                        dice.chance(25)),
                Deferral.NEVER);
    }

    private Optional<ModelConstraint> reference(ModelTable table) {
        List<ModelConstraint> keys =
                world.tables.keySet().stream()
                        .flatMap(parent -> world.keysOf(parent).stream())
                        .filter(key -> !key.isDeferrable() || dice.chance(2))
                        .toList();
        for (int attempt = 0; attempt < 30 && !keys.isEmpty(); attempt++) {
            ModelConstraint target = dice.one(keys);
            Keyed key = (Keyed) target.invariant();
            List<Integer> parentColumns =
                    key.temporal() ? key.columns() : dice.some(key.columns(), WIDTH);
            List<Integer> columns = dice.some(table.columns(), parentColumns.size());
            // A row that is its own parent tests little.
            boolean fits =
                    !target.table().equals(table.name())
                            || !columns.equals(parentColumns)
                            || dice.chance(10);
            for (int i = 0; i < columns.size(); i++) {
                ValueKind child = table.kinds().get(columns.get(i));
                ValueKind parent = world.table(target.table()).kinds().get(parentColumns.get(i));
                fits &= key.temporal() ? child == parent : child.canReference(parent);
            }
            if (fits) {
                return Optional.of(
                        named(
                                "f",
                                table,
                                referring(
                                        table,
                                        columns,
                                        target.table(),
                                        parentColumns,
                                        key.temporal()),
                                deferral()));
            }
        }
        return Optional.empty();
    }

    private Referring referring(
            ModelTable table,
            List<Integer> columns,
            String parent,
            List<Integer> parentColumns,
            boolean period) {
        // No action may assign to a generated column.
        boolean fixed = columns.stream().anyMatch(table::isGenerated);
        Fate onUpdate =
                period
                        ? Fate.NO_ACTION
                        : fixed ? dice.one(List.of(Fate.NO_ACTION, Fate.RESTRICT)) : fate();
        Fate onDelete =
                period
                        ? Fate.NO_ACTION
                        : fixed ? dice.one(List.of(Fate.NO_ACTION, Fate.CASCADE)) : fate();
        boolean partly =
                (onDelete == Fate.SET_NULL || onDelete == Fate.SET_DEFAULT) && dice.chance(40);
        return new Referring(
                columns,
                parent,
                parentColumns,
                period,
                dice.chance(25),
                onUpdate,
                onDelete,
                partly ? dice.some(columns, 1) : columns);
    }

    private ModelConstraint refusingTrigger(ModelTable table) {
        List<Integer> columns = columns(table, ValueKind::hasEquality, 1);
        List<Cause> causes = dice.some(List.of(Cause.values()), dice.one(List.of(1, 2, 2, 3)));
        Truth when =
                Triggered.qualifiers(causes).isEmpty() || dice.chance(30)
                        ? new Truth.Always()
                        : lenientCondition(table, Triggered.qualifiers(causes));
        return trigger(
                "g" + name,
                table,
                causes,
                when,
                new Routine("p" + name, Purpose.REFUSE, columns, table, columns));
    }

    /**
     * Its name is in upper case, so that PostgreSQL too fires it before it judges the foreign key.
     */
    private Optional<ModelConstraint> mendingTrigger() {
        List<ModelConstraint> references =
                world.constraints.stream()
                        .filter(each -> each.invariant() instanceof Referring)
                        .toList();
        if (references.isEmpty()) {
            return Optional.empty();
        }
        ModelConstraint mended = dice.one(references);
        Referring reference = (Referring) mended.invariant();
        ModelTable child = world.table(mended.table());
        ModelTable parent = world.table(reference.parent());
        String quoted = "\"M" + name + "\"";
        if (dice.chance(40) || reference.parentColumns().stream().anyMatch(parent::isGenerated)) {
            return Optional.of(
                    trigger(
                            quoted,
                            parent,
                            dice.chance(70)
                                    ? List.of(Cause.DELETE)
                                    : List.of(Cause.DELETE, Cause.UPDATE),
                            new Truth.Always(),
                            new Routine(
                                    "p" + name,
                                    Purpose.SWEEP,
                                    reference.parentColumns(),
                                    child,
                                    reference.columns())));
        }
        Truth whole =
                reference.columns().stream()
                        .<Truth>map(
                                column ->
                                        new Truth.Missing(
                                                dice.cell(column, List.of("NEW.")), false))
                        .reduce((left, right) -> new Truth.Joined(left, false, right))
                        .orElseThrow();
        return Optional.of(
                trigger(
                        quoted,
                        child,
                        List.of(Cause.INSERT, Cause.UPDATE),
                        whole,
                        new Routine(
                                "p" + name,
                                Purpose.ADOPT,
                                reference.columns(),
                                parent,
                                reference.parentColumns())));
    }

    private ModelConstraint trigger(
            String called, ModelTable table, List<Cause> causes, Truth when, Routine routine) {
        List<Integer> watched =
                causes.contains(Cause.UPDATE) && dice.chance(30)
                        ? dice.some(table.columns(), 2)
                        : List.of();
        return new ModelConstraint(
                called,
                table.name(),
                new Triggered(causes, watched, when, routine),
                dice.one(List.of(Deferral.values())));
    }

    private List<Integer> columns(ModelTable table, Predicate<ValueKind> suitable, int count) {
        return dice.some(
                table.columns().stream()
                        .filter(column -> suitable.test(table.kinds().get(column)))
                        .toList(),
                count);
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
