package dev.holdfast.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The reference model of a database with one session. It is immutable, so that several schedules
 * can be tried from one state.
 */
record ReferenceModel(
        World committed, World current, List<Saved> savepoints, boolean open, boolean failed) {
    record Saved(String name, World world) {}

    /** What a step leads to. It succeeds if there are no {@code breaches}. */
    record Prediction(
            ReferenceModel next, Set<Writes.Breach> breaches, List<List<Integer>> written) {
        /** Every SQLSTATE that could be named. */
        Set<String> broken() {
            return breaches.stream().map(Writes.Breach::state).collect(Collectors.toSet());
        }

        /** The kinds of the rule that refuses the step, if no other could. */
        Set<Topic> soleTopics() {
            return breaches.size() == 1 ? breaches.iterator().next().topics() : Set.of();
        }

        boolean allows(Step step, Answer answer) {
            if (!answer.contents().equals(next.contents())) {
                return false;
            } else if (answer.state() != null) {
                return broken().contains(answer.state());
            }
            return breaches.isEmpty()
                    && answer.count() == written.size()
                    && answer.returned()
                            .equals(
                                    step.sql().endsWith("RETURNING *")
                                            ? Answer.sorted(written)
                                            : List.of());
        }

        @Override
        public String toString() {
            return "states=" + broken() + ", written=" + written + ", contents=" + next.contents();
        }
    }

    static ReferenceModel at(World committed) {
        return new ReferenceModel(committed, committed, List.of(), false, false);
    }

    Map<String, List<String>> contents() {
        return failed ? Map.of() : current.contents();
    }

    Prediction predict(Step step, Schedule schedule) {
        if (step instanceof Step.Event) {
            return done(at(committed));
        } else if (step instanceof Step.Control control) {
            return control(control, schedule);
        } else if (failed) {
            return refused("25P02");
        }
        Writes writes = new Writes(current.copy(), schedule);
        step.apply(writes);
        if (!open) {
            return commit(writes);
        }
        return writes.breaches.isEmpty()
                ? new Prediction(
                        new ReferenceModel(committed, writes.world, savepoints, true, false),
                        Set.of(),
                        writes.written)
                : refused(writes.breaches);
    }

    private Prediction control(Step.Control control, Schedule schedule) {
        return switch (control.verb()) {
            case BEGIN ->
                    failed
                            ? refused("25P02")
                            : done(new ReferenceModel(committed, current, savepoints, true, false));
            case COMMIT ->
                    failed ? done(at(committed)) : commit(new Writes(current.copy(), schedule));
            case ROLLBACK -> done(at(committed));
            case SAVEPOINT, RELEASE, ROLLBACK_TO -> savepoint(control.verb(), control.savepoint());
        };
    }

    private Prediction savepoint(Step.Control.Verb verb, String name) {
        int index = savepoints.stream().map(Saved::name).toList().lastIndexOf(name);
        if (!open) {
            return refused("25P01");
        } else if (failed && verb != Step.Control.Verb.ROLLBACK_TO) {
            return refused("25P02");
        } else if (verb == Step.Control.Verb.SAVEPOINT) {
            List<Saved> more = new ArrayList<>(savepoints);
            more.add(new Saved(name, current));
            return done(new ReferenceModel(committed, current, more, true, false));
        } else if (index < 0) {
            return refused("3B001");
        } else if (verb == Step.Control.Verb.RELEASE) {
            return done(
                    new ReferenceModel(
                            committed, current, savepoints.subList(0, index), true, false));
        }
        return done(
                new ReferenceModel(
                        committed,
                        savepoints.get(index).world,
                        savepoints.subList(0, index + 1),
                        true,
                        false));
    }

    private Prediction commit(Writes writes) {
        World world = writes.world;
        writes.settle(duty -> true);
        world.unsettled.clear();
        world.modes.clear();
        world.tables
                .keySet()
                .forEach(
                        table ->
                                world.rows(table)
                                        .replaceAll(row -> new ModelRow(row.values, false)));
        return new Prediction(
                at(writes.breaches.isEmpty() ? world : committed), writes.breaches, writes.written);
    }

    private static Prediction done(ReferenceModel next) {
        return new Prediction(next, Set.of(), List.of());
    }

    private Prediction refused(String state) {
        return refused(Set.of(new Writes.Breach(state, Set.of())));
    }

    private Prediction refused(Set<Writes.Breach> breaches) {
        return new Prediction(
                new ReferenceModel(committed, current, savepoints, open, open),
                breaches,
                List.of());
    }
}
