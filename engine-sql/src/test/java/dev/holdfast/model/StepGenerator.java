package dev.holdfast.model;

import dev.holdfast.model.Step.Control;
import dev.holdfast.model.Step.Control.Verb;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Picks the next step for a state of the model: first a schema, then some rows, then anything. */
final class StepGenerator {
    private static final int SCHEMA_STEPS = 10;
    private static final int FILLING_STEPS = 20;
    private static final int ATTEMPTS = 20;
    private static final List<String> BARE = List.of("");

    private final Dice dice;
    private final ReferenceModel model;
    private final World world;
    private final int number;
    private final AlterGenerator definitions;

    /**
     * @param number how many steps have gone before
     */
    StepGenerator(Dice dice, ReferenceModel model, int number) {
        this.dice = dice;
        this.model = model;
        this.world = model.current();
        this.number = number;
        this.definitions = new AlterGenerator(dice, world, Integer.toString(number));
    }

    Step next() {
        Step step = any();
        return model.predict(step, Schedule.PLAIN).broken().contains(Writes.ENDLESS)
                ? next()
                : step;
    }

    private Step any() {
        if (number == 0 || (number < 4 && dice.chance(55))) {
            return definitions.table();
        } else if (number < SCHEMA_STEPS) {
            return effective(definitions::addition);
        } else if (number < FILLING_STEPS) {
            return effective(() -> insert(table(), false));
        } else if (model.failed() && dice.chance(90)) {
            return model.savepoints().isEmpty() || dice.chance(10)
                    ? new Control(dice.one(List.of(Verb.COMMIT, Verb.ROLLBACK)), "")
                    : new Control(Verb.ROLLBACK_TO, dice.one(model.savepoints()).name());
        }
        int roll = dice.below(100);
        if (roll < 3) {
            return dice.one(List.of(Step.Event.values()));
        } else if (roll < (model.open() ? 25 : 18)) {
            return control();
        }
        if (dice.chance(model.open() ? 8 : 30)) {
            return breaking();
        }
        Supplier<Step> kind = dice.chance(24) ? definitions::any : change();
        return dice.chance(85) ? effective(kind) : kind.get();
    }

    private Supplier<Step> change() {
        return dice.one(
                List.of(
                        () -> insert(table(), false),
                        () -> insert(table(), false),
                        () -> insert(table(), true),
                        () -> insert(table(), true),
                        () -> update(table()),
                        () -> update(table()),
                        () -> update(table()),
                        () -> update(table()),
                        this::removal,
                        this::removal,
                        () -> merge(table())));
    }

    /**
     * Most refusals are by keys, so this looks for a change against each kind of rule, and picks
     * among the kinds.
     */
    private Step breaking() {

        Map<Topic, Step> found = new EnumMap<>(Topic.class);
        for (int attempt = 0; attempt < 2 * ATTEMPTS; attempt++) {
            Step step = change().get();
            model.predict(step, Schedule.PLAIN)
                    .soleTopics()
                    .forEach(topic -> found.put(topic, step));
        }
        return found.isEmpty() ? change().get() : dice.one(List.copyOf(found.values()));
    }

    /** Most random statements fail or find no row, so this looks for one that does something. */
    private Step effective(Supplier<Step> kind) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Step step = kind.get();
            ReferenceModel.Prediction prediction = model.predict(step, Schedule.PLAIN);
            if (prediction.broken().isEmpty()
                    && (step instanceof SchemaStep
                            || step instanceof RowStep.Truncating
                            || !prediction.written().isEmpty())) {
                return step;
            }
        }
        return kind.get();
    }

    private Step control() {
        if (!model.open() && dice.chance(95)) {
            return new Control(Verb.BEGIN, "");
        }
        String savepoint =
                model.savepoints().isEmpty() || dice.chance(5)
                        ? "s0"
                        : dice.one(model.savepoints()).name();
        int roll = dice.below(model.savepoints().isEmpty() ? 16 : 21);
        if (roll < 4) {
            return new Control(roll == 0 ? Verb.ROLLBACK : Verb.COMMIT, "");
        } else if (roll < 10) {
            return new Control(Verb.SAVEPOINT, "s" + dice.below(3));
        } else if (roll < 15) {
            List<ModelConstraint> named =
                    world.constraints.stream().filter(each -> !each.isIndex()).toList();
            return new Step.Timing(
                    dice.chance(60) || named.isEmpty() ? "ALL" : dice.one(named).name(),
                    dice.chance(65));
        }
        return new Control(roll < 17 ? Verb.RELEASE : Verb.ROLLBACK_TO, savepoint);
    }

    private Step insert(ModelTable table, boolean upsert) {
        RowStep.Proposal proposal;
        ModelTable source = table();
        if (dice.chance(15) && world.rows(source.name()).size() < 20) {
            proposal =
                    new RowStep.Proposal(
                            List.of(
                                    table.columns().stream()
                                            .filter(column -> !table.isGenerated(column))
                                            .map(table.kinds()::get)
                                            .map(kind -> dice.term(kind, source, BARE))
                                            .toList()),
                            source,
                            where(source));
        } else {
            proposal =
                    new RowStep.Proposal(
                            Stream.generate(() -> row(table))
                                    .limit(dice.one(List.of(1, 2, 2, 3, 4, 7)))
                                    .toList(),
                            null,
                            null);
        }
        return new RowStep.Inserting(
                table.name(), proposal, upsert ? clash(table) : null, dice.chance(15));
    }

    /** A row whose foreign keys mostly have a parent. */
    private List<Term> row(ModelTable table) {
        List<Term> terms = new ArrayList<>();
        for (int column : table.columns()) {
            terms.add(
                    dice.chance(6)
                            ? new Term.Defaulted(column)
                            : dice.input(table.kinds().get(column)));
        }
        for (ModelConstraint constraint : world.constraintsOf(table.name())) {
            if (constraint.invariant() instanceof Invariant.Referring reference
                    && !world.rows(reference.parent()).isEmpty()
                    && dice.chance(85)) {
                List<Integer> key =
                        dice.one(world.rows(reference.parent())).at(reference.parentColumns());
                reference
                        .columns()
                        .forEach(
                                column ->
                                        terms.set(
                                                column,
                                                new Term.Constant(
                                                        table.kinds().get(column),
                                                        key.get(
                                                                reference
                                                                        .columns()
                                                                        .indexOf(column)))));
            }
        }
        if (table.generation() != null) {
            terms.set(SchemaGenerator.WIDTH - 1, new Term.Defaulted(SchemaGenerator.WIDTH - 1));
        }
        return terms;
    }

    private RowStep.Clash clash(ModelTable table) {
        List<ModelConstraint> keys =
                world.keysOf(table.name()).stream()
                        .filter(key -> !((Invariant.Keyed) key.invariant()).temporal())
                        .toList();
        if (keys.isEmpty() || dice.chance(20)) {
            return new RowStep.Clash(List.of(), null, Map.of(), null);
        }
        List<String> both = List.of(table.name() + ".", "excluded.");
        List<ModelConstraint> indexes =
                world.constraintsOf(table.name()).stream().filter(this::isOnlyOneInferred).toList();
        ModelConstraint index = indexes.isEmpty() || dice.chance(40) ? null : dice.one(indexes);
        return new RowStep.Clash(
                index != null
                        ? List.of()
                        : dice.some(
                                ((Invariant.Keyed) dice.one(keys).invariant()).columns(),
                                SchemaGenerator.WIDTH),
                index,
                dice.chance(25) ? Map.of() : assignments(table, both),
                dice.chance(70) ? new Truth.Always() : dice.condition(table, both));
    }

    /** Whether it is an index whose terms no other key has, so that naming them names it alone. */
    private boolean isOnlyOneInferred(ModelConstraint candidate) {
        return candidate.isIndex()
                && world.constraintsOf(candidate.table()).stream()
                                .filter(other -> keyTerms(other).equals(keyTerms(candidate)))
                                .count()
                        == 1;
    }

    /** To PostgreSQL, the {@code coalesce} of a column that is NOT NULL is that column. */
    private static Set<String> keyTerms(ModelConstraint constraint) {
        Stream<String> terms =
                constraint.invariant() instanceof Invariant.Indexed index
                        ? index.terms().stream()
                                .map(
                                        term ->
                                                term instanceof Term.Otherwise otherwise
                                                        ? otherwise.term()
                                                        : term)
                                .map(Term::sql)
                        : constraint.invariant() instanceof Invariant.Keyed key
                                ? key.columns().stream().map(ModelTable::columnName)
                                : Stream.empty();
        return terms.collect(Collectors.toSet());
    }

    private Step update(ModelTable table) {
        return new RowStep.Updating(
                table.name(), assignments(table, BARE), where(table), dice.chance(15));
    }

    private Step merge(ModelTable table) {
        int column = dice.one(table.columns());
        ValueKind kind = table.kinds().get(column);
        if (!kind.isScalar() || world.rows(table.name()).size() > 20) {
            return update(table);
        }
        List<String> both = List.of(table.name() + ".", "s.");
        Truth on =
                new Truth.Compared(
                        Term.Cell.in(both, 0, column),
                        "=",
                        dice.chance(30)
                                ? Term.Cell.in(both, 1, column)
                                : dice.moved(kind, Term.Cell.in(both, 1, column)));
        List<Term> row =
                table.columns().stream()
                        .map(
                                each ->
                                        table.isGenerated(each)
                                                ? new Term.Defaulted(each)
                                                : dice.term(
                                                        table.kinds().get(each),
                                                        table,
                                                        List.of("s.")))
                        .toList();
        return new RowStep.Merging(
                table.name(), on, dice.condition(table, both), assignments(table, both), row);
    }

    private Map<Integer, Term> assignments(ModelTable table, List<String> qualifiers) {
        List<ModelConstraint> references = world.referencesTo(table.name());
        List<Integer> columns =
                references.isEmpty() || dice.chance(50)
                        ? table.columns()
                        : ((Invariant.Referring) dice.one(references).invariant()).parentColumns();
        Map<Integer, Term> set = new LinkedHashMap<>();
        for (int column : dice.some(columns, dice.one(List.of(1, 1, 2, 3)))) {
            ValueKind kind = table.kinds().get(column);
            set.put(
                    column,
                    table.isGenerated(column) || dice.chance(5)
                            ? new Term.Defaulted(column)
                            : dice.chance(30)
                                    ? dice.moved(kind, dice.cell(column, qualifiers))
                                    : dice.term(kind, table, qualifiers));
        }
        return set;
    }

    /** Often the values of a stored row's key or foreign key, which an index finds. */
    private Truth where(ModelTable table) {
        List<List<Integer>> indexed =
                world.constraintsOf(table.name()).stream()
                        .map(ModelConstraint::invariant)
                        .flatMap(
                                invariant ->
                                        invariant instanceof Invariant.Keyed key
                                                ? Stream.of(key.columns())
                                                : invariant instanceof Invariant.Referring reference
                                                        ? Stream.of(reference.columns())
                                                        : Stream.empty())
                        .toList();
        if (indexed.isEmpty() || world.rows(table.name()).isEmpty() || dice.chance(60)) {
            return dice.chance(25) ? new Truth.Always() : dice.condition(table, BARE);
        }
        ModelRow row = dice.one(world.rows(table.name()));
        List<Integer> columns = dice.one(indexed);
        return Truth.equal(
                columns,
                columns.stream()
                        .<Term>map(
                                column ->
                                        new Term.Constant(
                                                table.kinds().get(column), row.values.get(column)))
                        .toList());
    }

    private Step removal() {
        ModelTable table = table();
        return dice.chance(8)
                ? new RowStep.Truncating(
                        dice.some(List.copyOf(world.tables.keySet()), 1 + dice.below(2)),
                        dice.chance(50))
                : new RowStep.Deleting(table.name(), where(table), dice.chance(15));
    }

    private ModelTable table() {
        return dice.one(List.copyOf(world.tables.values()));
    }
}
