package dev.holdfast.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The reference model of a database with one session. It is immutable, so that several schedules
 * can be tried from one state.
 */
record ReferenceModel(
        World committed, World current, List<Saved> savepoints, boolean open, boolean failed) {
    record Saved(String name, World world) {}

    /**
     * What a step leads to. {@code broken} has every SQLSTATE that could be named, and none on
     * success.
     */
    record Prediction(ReferenceModel next, Set<String> broken, List<List<Integer>> written) {
        boolean allows(Step step, Answer answer) {
            if (!answer.contents().equals(next.contents())) {
                return false;
            } else if (answer.state() != null) {
                return broken.contains(answer.state());
            }
            return broken.isEmpty()
                    && answer.count() == written.size()
                    && answer.returned()
                            .equals(
                                    step.sql().endsWith("RETURNING *")
                                            ? Answer.sorted(written)
                                            : List.of());
        }

        @Override
        public String toString() {
            return "states=" + broken + ", written=" + written + ", contents=" + next.contents();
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
            return refused(Set.of("25P02"));
        }
        Writes writes = new Writes(current.copy(), schedule);
        step.apply(writes);
        if (!open) {
            return commit(writes);
        }
        return writes.broken.isEmpty()
                ? new Prediction(
                        new ReferenceModel(committed, writes.world, savepoints, true, false),
                        Set.of(),
                        writes.written)
                : refused(writes.broken);
    }

    private Prediction control(Step.Control control, Schedule schedule) {
        return switch (control.verb()) {
            case BEGIN ->
                    failed
                            ? refused(Set.of("25P02"))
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
            return refused(Set.of("25P01"));
        } else if (failed && verb != Step.Control.Verb.ROLLBACK_TO) {
            return refused(Set.of("25P02"));
        } else if (verb == Step.Control.Verb.SAVEPOINT) {
            List<Saved> more = new ArrayList<>(savepoints);
            more.add(new Saved(name, current));
            return done(new ReferenceModel(committed, current, more, true, false));
        } else if (index < 0) {
            return refused(Set.of("3B001"));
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
        world.deferred.forEach(writes::judge);
        world.deferred.clear();
        world.unsettled.clear();
        world.modes.clear();
        world.tables
                .keySet()
                .forEach(
                        table ->
                                world.rows(table)
                                        .replaceAll(row -> new ModelRow(row.values, false)));
        return new Prediction(
                at(writes.broken.isEmpty() ? world : committed), writes.broken, writes.written);
    }

    private static Prediction done(ReferenceModel next) {
        return new Prediction(next, Set.of(), List.of());
    }

    private Prediction refused(Set<String> states) {
        return new Prediction(
                new ReferenceModel(committed, current, savepoints, open, open), states, List.of());
    }
}
