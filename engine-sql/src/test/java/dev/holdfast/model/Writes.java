package dev.holdfast.model;

import dev.holdfast.model.Invariant.Fate;
import dev.holdfast.model.Invariant.Referring;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The writes of one statement and all that follows from them. It goes on after a violation, to find
 * every rule that could be named.
 */
final class Writes {
    /** Null stands for no row: before an insert, and after a delete. */
    record Rewrite(ModelRow before, ModelRow after, Collection<Integer> assigned) {}

    /** A reason to refuse the statement. */
    record Breach(String state, Set<Topic> topics) {}

    /** Stands for actions or triggers that set one another off for ever. */
    static final String ENDLESS = "endless";

    private static final int MAX_ACTIONS = 60;
    private static final int MAX_DEPTH = 8;

    /**
     * What PostgreSQL calls the triggers of foreign keys, which it fires by name with all others.
     */
    private static final String REFERENCE_TRIGGER = "RI";

    final World world;
    final Set<Breach> breaches;

    /** The rows that the statement itself wrote or deleted. */
    final List<List<Integer>> written = new ArrayList<>();

    final Schedule schedule;
    private final Random random;

    /** The statement whose trigger runs this one, or null. */
    private final Writes outer;

    private final List<Runnable> queue = new ArrayList<>();
    private final List<Duty> due = new ArrayList<>();
    private final List<Duty> dueEvenIfDeferred = new ArrayList<>();

    Writes(World world, Schedule schedule) {
        this(world, schedule, null);
    }

    private Writes(World world, Schedule schedule, Writes outer) {
        this.world = world;
        this.schedule = schedule;
        this.outer = outer;
        this.breaches = outer == null ? new HashSet<>() : outer.breaches;
        this.random =
                outer == null ? new Random(schedule.shuffle() * 0x9E3779B97F4A7C15L) : outer.random;
    }

    void require(boolean condition, String state, Set<Topic> topics) {
        if (!condition) {
            breaches.add(new Breach(state, topics));
        }
    }

    void require(boolean condition, String state) {
        require(condition, state, Set.of());
    }

    void require(boolean condition, ModelConstraint constraint) {
        if (!condition) {
            breaches.add(new Breach(constraint.invariant().violation(), constraint.topics(world)));
        }
    }

    void requireFit(ValueKind kind, Integer value) {
        require(
                value == null
                        || ((value <= ValueKind.MAX_LENGTH || !kind.isBounded())
                                && (kind != ValueKind.DOMAIN || !value.equals(world.banned))),
                kind.limitsLength() ? "22001" : "23514",
                Topic.of(kind));
    }

    void requireFit(ModelTable table, List<Integer> values) {
        table.columns()
                .forEach(column -> requireFit(table.kinds().get(column), values.get(column)));
    }

    /**
     * A temporal key takes no empty period. Holdfast sees that as a row is formed, and PostgreSQL
     * when it reaches the key.
     */
    void requirePeriod(ModelConstraint constraint, ModelRow row) {
        require(
                !(constraint.invariant() instanceof Invariant.Keyed key && key.hasEmptyPeriod(row)),
                "23514");
    }

    /** True in some of the schedules, for what a database may do or leave. */
    boolean mayChoose() {
        return schedule.shuffle() % 2 == 1;
    }

    /** The rows that a condition selects, in an order in which a scan might meet them. */
    List<ModelRow> scan(String table, Predicate<ModelRow> wanted) {
        List<ModelRow> rows = new ArrayList<>(world.rows(table).stream().filter(wanted).toList());
        if (schedule.shuffle() > 0) {
            Collections.shuffle(rows, random);
        }
        return rows;
    }

    /** A row with these values, held against the rules that it settles alone. */
    ModelRow form(String table, List<Integer> given) {
        ModelRow row = new ModelRow(world.table(table).complete(given), true);
        requireFit(world.table(table), row.values);
        for (ModelConstraint constraint : world.constraintsOf(table)) {
            require(!constraint.invariant().isLocal() || constraint.holds(row, world), constraint);
            if (!schedule.rowAtATime()) {
                requirePeriod(constraint, row);
            }
        }
        return row;
    }

    Rewrite insert(String table, ModelRow row) {
        return store(table, new Rewrite(null, row, List.of()));
    }

    Rewrite delete(String table, ModelRow row) {
        return store(table, new Rewrite(row, null, List.of()));
    }

    Rewrite update(String table, ModelRow row, Map<Integer, Term> set, List<Integer> input) {
        ModelTable shape = world.table(table);
        List<Integer> values = new ArrayList<>(row.values);
        set.forEach((column, term) -> values.set(column, shape.valueOf(term, input)));
        return store(
                table, new Rewrite(row, form(table, values), shape.withRecomputed(set.keySet())));
    }

    /** Stores a change. {@link #react} must follow. */
    private Rewrite store(String table, Rewrite change) {
        world.rows(table).remove(change.before);
        if (change.after != null) {
            world.rows(table).add(change.after);
            for (ModelConstraint key : world.rivalriesOf(table)) {
                requirePeriod(key, change.after);
                require(
                        !schedule.rowAtATime()
                                || key.isDeferrable()
                                || key.holds(change.after, world),
                        key);
            }
        }
        return change;
    }

    /** Ends the statement's own writes, and runs their actions, triggers and checks. */
    void finish(String table, List<Rewrite> changes) {
        changes.forEach(
                change ->
                        written.add((change.after == null ? change.before : change.after).values));
        react(table, changes);
        // No action runs for a parent whose key is in doubt, and no trigger either.
        judgeKeysInDoubt();
        for (int actions = 0;
                !queue.isEmpty() && actions < MAX_ACTIONS * (schedule.rowAtATime() ? 20 : 1);
                actions++) {
            queue.remove(
                            schedule.rowAtATime() || schedule.shuffle() == 0
                                    ? 0
                                    : random.nextInt(queue.size()))
                    .run();
        }
        require(queue.isEmpty(), ENDLESS);
        judgeKeysInDoubt();
        due.stream().filter(duty -> world.defers(duty.constraint())).forEach(world.deferred::add);
        due.removeIf(duty -> world.defers(duty.constraint()));
        calls(due).forEach(this::judge);
        due.stream().filter(duty -> !duty.constraint().isTrigger()).forEach(this::judge);
        dueEvenIfDeferred.forEach(this::judge);
    }

    /** Discharges the chosen deferred duties, and those that their triggers add. */
    void settle(Predicate<Duty> chosen) {
        for (int round = 0;
                round < MAX_DEPTH && world.deferred.stream().anyMatch(chosen);
                round++) {
            List<Duty> all = world.deferred.stream().filter(chosen).toList();
            List<Duty> next = schedule.rowAtATime() || calls(all).isEmpty() ? all : calls(all);
            world.deferred.removeAll(next);
            next.forEach(this::judge);
        }
        require(world.deferred.stream().noneMatch(chosen), ENDLESS);
    }

    /** Runs a statement of a trigger's function, to its own end. */
    void runInside(RowStep step) {
        require(depth() < MAX_DEPTH, ENDLESS);
        if (breaches.stream().noneMatch(breach -> breach.state.equals(ENDLESS))) {
            step.apply(new Writes(world, schedule, this));
        }
    }

    private int depth() {
        return outer == null ? 0 : outer.depth() + 1;
    }

    /** Holdfast gives one trigger all its rows before the next. */
    private static List<Duty> calls(List<Duty> duties) {
        return duties.stream()
                .filter(duty -> duty.constraint().isTrigger())
                .sorted(Comparator.comparing(duty -> duty.constraint().name()))
                .toList();
    }

    private void judgeKeysInDoubt() {
        due.stream()
                .filter(
                        duty ->
                                duty.constraint().invariant() instanceof Invariant.Rivalry
                                        && !duty.constraint().isDeferrable())
                .forEach(this::judge);
    }

    private void judge(Duty duty) {
        duty.discharge(this);
    }

    private void react(String table, List<Rewrite> changes) {
        if (!changes.isEmpty()
                && world.constraints.stream()
                        .anyMatch(
                                constraint ->
                                        world.defers(constraint)
                                                && (constraint.table().equals(table)
                                                        || constraint.refersTo(table)))) {
            world.unsettled.add(table);
        }
        for (List<Rewrite> set : sets(changes)) {
            queueTriggers(table, set, true);
            world.referencesTo(table)
                    .forEach(
                            constraint ->
                                    guardChildren(
                                            constraint, (Referring) constraint.invariant(), set));
            for (ModelConstraint constraint : world.constraintsOf(table)) {
                set.stream()
                        .filter(change -> change.after != null && needsCheck(constraint, change))
                        .forEach(change -> owe(new Duty.OfRow(constraint, change.after)));
            }
            queueTriggers(table, set, false);
        }
    }

    /**
     * The changes whose actions run together: each alone, or all the deletes and all the others.
     */
    private Collection<List<Rewrite>> sets(List<Rewrite> changes) {
        return schedule.rowAtATime()
                ? changes.stream().map(List::of).toList()
                : changes.stream()
                        .collect(Collectors.partitioningBy(change -> change.after == null))
                        .values();
    }

    private void queueTriggers(String table, List<Rewrite> changes, boolean early) {
        for (ModelConstraint constraint :
                world.constraintsOf(table).stream()
                        .sorted(Comparator.comparing(ModelConstraint::name))
                        .toList()) {
            if (constraint.invariant() instanceof Triggered trigger
                    && early == (constraint.name().compareTo(REFERENCE_TRIGGER) < 0)) {
                changes.stream()
                        .filter(trigger::firesOn)
                        .forEach(
                                change ->
                                        owe(
                                                new Duty.OfChange(
                                                        constraint, trigger.routine(), change)));
            }
        }
    }

    private boolean needsCheck(ModelConstraint constraint, Rewrite change) {
        if (!(constraint.invariant() instanceof Referring reference)) {
            return !constraint.invariant().isLocal() && !constraint.holds(change.after, world);
        } else if (change.before == null) {
            return true;
        }
        List<Integer> key = change.after.at(reference.columns());
        List<Integer> was = change.before.at(reference.columns());
        boolean same =
                schedule.rowAtATime()
                        ? reference.isWithin(key, was)
                        : key.equals(was) && !key.contains(null);
        return !reference.isExempt(key)
                && (!same
                        || (change.before.fresh
                                && (schedule.rowAtATime()
                                        || world.unvalidated.contains(constraint.name())
                                        || isOwed(new Duty.OfRow(constraint, change.before)))));
    }

    private boolean isOwed(Duty duty) {
        return due.contains(duty)
                || (outer == null ? world.deferred.contains(duty) : outer.isOwed(duty));
    }

    private void owe(Duty duty) {
        if (!schedule.rowAtATime()) {
            due.add(duty);
        } else if (world.defers(duty.constraint())) {
            world.deferred.add(duty);
        } else {
            queue.add(() -> judge(duty));
        }
    }

    private void guardChildren(
            ModelConstraint constraint, Referring reference, List<Rewrite> changes) {
        Map<List<Integer>, Rewrite> lost = new LinkedHashMap<>();
        for (Rewrite change : changes) {
            List<Integer> key =
                    change.before == null ? null : change.before.at(reference.parentColumns());
            if (key != null
                    && !key.contains(null)
                    && (change.after == null
                            || !key.equals(change.after.at(reference.parentColumns())))) {
                lost.putIfAbsent(key, change);
            }
        }
        if (lost.isEmpty()) {
            return;
        }
        Fate fate = changes.get(0).after == null ? reference.onDelete() : reference.onUpdate();
        List<Duty.OfKey> duties =
                lost.keySet().stream()
                        .map(key -> new Duty.OfKey(constraint, reference, key))
                        .toList();
        Runnable restrict =
                () ->
                        duties.forEach(
                                duty ->
                                        require(
                                                !duty.hasChildren(Invariant.ALWAYS, world),
                                                "23001"));
        if (fate == Fate.NO_ACTION) {
            duties.forEach(this::owe);
        } else if (fate != Fate.RESTRICT) {
            queue.add(() -> act(constraint.table(), reference, fate, lost));
        } else if (schedule.rowAtATime()) {
            queue.add(restrict);
        } else {
            restrict.run();
        }
        // The default may be the very key that went.
        if (fate == Fate.SET_DEFAULT && schedule.rowAtATime()) {
            queue.add(() -> duties.forEach(this::judge));
        } else if (fate == Fate.SET_DEFAULT) {
            dueEvenIfDeferred.addAll(duties);
        }
    }

    private void act(
            String table, Referring reference, Fate fate, Map<List<Integer>, Rewrite> lost) {
        if (fate == Fate.CASCADE && schedule.rowAtATime() && mayChoose()) {
            // With some plans PostgreSQL casts the new key for the child even if there is none.
            lost.values().stream()
                    .filter(change -> change.after != null)
                    .forEach(
                            change ->
                                    reference
                                            .assignments(fate, change.after)
                                            .forEach(
                                                    (column, term) -> {
                                                        ValueKind kind =
                                                                world.table(table)
                                                                        .kinds()
                                                                        .get(column);
                                                        requireFit(
                                                                kind,
                                                                kind.limitsLength()
                                                                        ? term.of(List.of())
                                                                        : null);
                                                    }));
        }
        List<Rewrite> changes = new ArrayList<>();
        for (ModelRow child : scan(table, row -> lost.containsKey(row.at(reference.columns())))) {
            ModelRow parent = lost.get(child.at(reference.columns())).after;
            changes.add(
                    parent == null && fate == Fate.CASCADE
                            ? delete(table, child)
                            : update(table, child, reference.assignments(fate, parent), List.of()));
        }
        react(table, changes);
    }
}
