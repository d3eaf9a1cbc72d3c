package dev.holdfast.model;

import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.state.Action;
import net.jqwik.api.state.ActionChain;
import net.jqwik.api.state.Transformer;

/** A run of steps from an empty database, each judged as it is taken. */
abstract class Trial implements AutoCloseable {
    private static final int STEPS = 100;
    private static final int SHUFFLES = 200;

    final Subject holdfast = new HoldfastSubject();
    ReferenceModel model = ReferenceModel.at(new World());

    /** Set once the two sides have parted for a permitted reason. No more steps are taken. */
    boolean parted;

    private final List<Step> steps = new ArrayList<>();

    /** Takes the step, moves the model on, and returns Holdfast's answer. */
    abstract Answer judge(Step step);

    static Arbitrary<ActionChain<Trial>> chains(Supplier<Trial> start) {
        Action.Independent<Trial> next =
                () ->
                        Arbitraries.randomValue(Random::nextLong)
                                .map(
                                        seed ->
                                                Transformer.mutate(
                                                        "step " + seed,
                                                        trial -> trial.takeRandomStep(seed)));
        return ActionChain.<Trial>startWith(start).withAction(next).withMaxTransformations(STEPS);
    }

    /**
     * Runs a chain. A failure is cut down to a short script, which jqwik cannot do as each step is
     * drawn for the state before it.
     */
    static void check(ActionChain<Trial> chain, Supplier<Trial> start) {
        Census.demandAll();
        try {
            // A replay would wait for the locks of a trial that is still open.
            try {
                chain.run();
            } finally {
                chain.finalState().ifPresent(Trial::close);
            }
        } catch (AssertionError failure) {
            throw shortened(chain.finalState().orElseThrow().steps, start, failure);
        }
    }

    /**
     * The first prediction, among the orders that such a database may choose, that allows the
     * answer.
     */
    Optional<ReferenceModel.Prediction> explain(Step step, Answer answer, boolean rowAtATime) {
        return IntStream.range(0, SHUFFLES)
                .mapToObj(shuffle -> model.predict(step, new Schedule(rowAtATime, shuffle)))
                .filter(prediction -> prediction.allows(step, answer))
                .findFirst();
    }

    Set<String> tablesAfter(Step step) {
        return model.predict(step, Schedule.PLAIN).next().current().tables.keySet();
    }

    @Override
    public void close() {
        holdfast.close();
    }

    private void takeRandomStep(long seed) {
        if (!parted) {
            Step step = new StepGenerator(new Dice(new Random(seed)), model, steps.size()).next();
            steps.add(step);
            ReferenceModel before = model;
            Census.take(step, before, judge(step));
        }
    }

    private static AssertionError shortened(
            List<Step> all, Supplier<Trial> start, AssertionError first) {
        List<Step> steps = all;
        AssertionError failure = first;
        for (int size = 16; size > 0; size /= 2) {
            for (int end = steps.size() - 1; end >= size; end -= size) {
                List<Step> fewer = new ArrayList<>(steps);
                // Later steps are spelt for the columns that these make.
                fewer.subList(end - size, end)
                        .removeIf(step -> !(step instanceof TypeStep.Replacing));
                Optional<AssertionError> again = replay(fewer, start);
                if (again.isPresent()) {
                    steps = fewer;
                    failure = again.get();
                }
            }
        }
        return new AssertionError(
                steps.stream()
                        .map(step -> step.sql() + ";\n")
                        .collect(Collectors.joining("", "\n", failure.getMessage())),
                failure);
    }

    private static Optional<AssertionError> replay(List<Step> steps, Supplier<Trial> start) {
        try (Trial trial = start.get()) {
            for (int i = 0; i < steps.size() && !trial.parted; i++) {
                try {
                    trial.judge(steps.get(i));
                } catch (AssertionError failure) {
                    return i == steps.size() - 1 ? Optional.of(failure) : Optional.empty();
                }
            }
            return Optional.empty();
        } catch (NoSuchElementException stepLostItsMeaning) {
            return Optional.empty();
        }
    }
}
