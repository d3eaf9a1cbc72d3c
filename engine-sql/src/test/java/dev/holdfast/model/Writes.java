package dev.holdfast.model;

import dev.holdfast.model.Invariant.Fate;
import dev.holdfast.model.Invariant.Referring;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The writes of one statement and all that follows from them. It goes on after a violation, to find
 * every rule that could be named.
 */
final class Writes {
    /** Null stands for no row: before an insert, and after a delete. */
    record Rewrite(ModelRow before, ModelRow after) {}

    /** Stands for actions that set one another off for ever. */
    static final String ENDLESS = "endless";

    private static final int MAX_ACTIONS = 60;

    final World world;
    final Set<String> broken = new TreeSet<>();

    /** The rows that the statement itself wrote or deleted. */
    final List<List<Integer>> written = new ArrayList<>();

    final Schedule schedule;
    private final Random random;
    private final List<Runnable> queue = new ArrayList<>();
    private final Set<Duty> due = new HashSet<>();
    private final List<Duty> dueEvenIfDeferred = new ArrayList<>();

    Writes(World world, Schedule schedule) {
        this.world = world;
        this.schedule = schedule;
        this.random = new Random(schedule.shuffle() * 0x9E3779B97F4A7C15L);
    }

    void require(boolean condition, String state) {
        if (!condition) {
            broken.add(state);
        }
    }

    /** True in some of the schedules, for what a database may do or leave. */
    boolean mayChoose() {
        return schedule.shuffle() % 2 == 1;
    }

    /** The rows that a condition selects, in an order in which a scan might meet them. */
    List<ModelRow> scan(String table, Predicate<ModelRow> wanted) {
        List<ModelRow> rows = new ArrayList<>(world.rows(table).stream().filter(wanted).toList());
        if (schedule.rowAtATime() && schedule.shuffle() > 0) {
            Collections.shuffle(rows, random);
        }
        return rows;
    }

    /** A row with these values, held against the rules that it settles alone. */
    ModelRow form(String table, List<Integer> given) {
        List<Integer> values = world.table(table).complete(given);
        ModelRow row = new ModelRow(values, true);
        requireFit(table, world.table(table).columns(), values);
        for (ModelConstraint constraint : world.constraintsOf(table)) {
            require(
                    !constraint.invariant().isLocal() || constraint.holds(row, world),
                    constraint.invariant().violation());
        }
        return row;
    }

    /** Stores a change. {@link #react} must follow. */
    Rewrite store(String table, ModelRow before, ModelRow after) {
        world.rows(table).remove(before);
        if (after != null) {
            world.rows(table).add(after);
            for (ModelConstraint key : world.rivalriesOf(table)) {
                require(
                        !schedule.rowAtATime() || key.isDeferrable() || key.holds(after, world),
                        key.invariant().violation());
            }
        }
        return new Rewrite(before, after);
    }

    /** Ends the statement's own writes, and runs their actions and checks. */
    void finish(String table, List<Rewrite> changes) {
        changes.forEach(
                change ->
                        written.add((change.after == null ? change.before : change.after).values));
        react(table, changes);
        // No action runs for a parent whose key is in doubt.
        due.stream()
                .filter(
                        duty ->
                                duty.constraint().invariant() instanceof Invariant.Rivalry
                                        && !duty.constraint().isDeferrable())
                .forEach(this::judge);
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
        due.forEach(this::judgeOrDefer);
        dueEvenIfDeferred.forEach(this::judge);
    }

    void judge(Duty duty) {
        require(duty.isMet(world), duty.constraint().invariant().violation());
    }

    private void requireFit(String table, List<Integer> columns, List<Integer> values) {
        for (int i = 0; i < columns.size(); i++) {
            ValueKind kind = world.table(table).kinds().get(columns.get(i));
            require(kind.holds(values.get(i)), kind.isText() ? "22001" : "23514");
        }
    }

    private void judgeOrDefer(Duty duty) {
        if (world.defers(duty.constraint())) {
            world.deferred.add(duty);
        } else {
            judge(duty);
        }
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
        for (List<Rewrite> set :
                schedule.rowAtATime()
                        ? changes.stream().map(List::of).toList()
                        : List.of(changes)) {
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
        }
    }

    private boolean needsCheck(ModelConstraint constraint, Rewrite change) {
        if (!(constraint.invariant() instanceof Referring reference)) {
            return !constraint.invariant().isLocal() && !constraint.holds(change.after, world);
        } else if (change.before == null) {
            return true;
        }
        List<Integer> key = change.after.at(reference.columns());
        Duty earlier = new Duty.OfRow(constraint, change.before);
        boolean unchecked =
                schedule.rowAtATime()
                        ? change.before.fresh || key.contains(null)
                        : due.contains(earlier) || world.deferred.contains(earlier);
        return !reference.isExempt(key)
                && (unchecked || !key.equals(change.before.at(reference.columns())));
    }

    private void owe(Duty duty) {
        if (schedule.rowAtATime()) {
            queue.add(() -> judgeOrDefer(duty));
        } else {
            due.add(duty);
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
                () -> duties.forEach(duty -> require(!duty.hasChildren(world), "23001"));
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
                                    requireFit(
                                            table,
                                            reference.columns(),
                                            change.after.at(reference.parentColumns())));
        }
        List<Rewrite> changes = new ArrayList<>();
        for (ModelRow child : scan(table, row -> lost.containsKey(row.at(reference.columns())))) {
            ModelRow parent = lost.get(child.at(reference.columns())).after;
            if (parent == null && fate == Fate.CASCADE) {
                changes.add(store(table, child, null));
                continue;
            }
            List<Integer> values = new ArrayList<>(child.values);
            for (int column : parent == null ? reference.setOnDelete() : reference.columns()) {
                values.set(
                        column,
                        switch (fate) {
                            case CASCADE ->
                                    parent.at(reference.parentColumns())
                                            .get(reference.columns().indexOf(column));
                            case SET_DEFAULT -> world.table(table).defaults().get(column);
                            default -> null;
                        });
            }
            changes.add(store(table, child, form(table, values)));
        }
        react(table, changes);
    }
}
