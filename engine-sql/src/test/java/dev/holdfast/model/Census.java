package dev.holdfast.model;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import net.jqwik.api.statistics.Statistics;

/**
 * Fails a property whose tries, taken together, have not added, dropped and violated every {@link
 * Topic}.
 */
final class Census {
    private static final String LABEL = "seen";
    private static final String MENDED = "mended by a trigger";
    private static final String RESTORED = "restored ";

    private Census() {}

    static void demandAll() {
        List<String> wanted = new ArrayList<>(List.of(MENDED));
        for (Topic topic : Topic.values()) {
            List.of("added ", "dropped ", "violated ", RESTORED)
                    .forEach(verb -> wanted.add(verb + topic));
        }
        Statistics.label(LABEL)
                .coverage(
                        coverage ->
                                wanted.forEach(
                                        fact -> coverage.check(fact).count(count -> count > 0)));
    }

    /**
     * Notes a step whose answer has been judged right. A rule counts as violated only if no other
     * could have refused the step.
     */
    static void take(Step step, ReferenceModel before, Answer answer) {
        ReferenceModel.Prediction prediction = before.predict(step, Schedule.PLAIN);
        World was = before.current();
        World is = prediction.next().current();
        Statistics.label("verdict").collect(answer.state() == null ? "ok" : answer.state());
        if (answer.state() != null) {
            note("violated ", prediction.soleTopics());
        } else if (step == Step.Event.RESTORE) {
            note(RESTORED, topicsOnlyIn(is, new World()));
        } else if (step instanceof SchemaStep) {
            note("added ", topicsOnlyIn(is, was));
            note("dropped ", topicsOnlyIn(was, is));
        } else if (step instanceof RowStep && orphansWithoutTriggers(step, before)) {
            Statistics.label(LABEL).collect(MENDED);
        }
    }

    private static boolean orphansWithoutTriggers(Step step, ReferenceModel before) {
        World bare = before.current().copy();
        bare.constraints.removeIf(ModelConstraint::isTrigger);
        return new ReferenceModel(bare, bare, List.of(), before.open(), false)
                .predict(step, Schedule.PLAIN)
                .broken()
                .contains("23503");
    }

    private static Set<Topic> topicsOnlyIn(World one, World other) {
        Set<Topic> topics = new HashSet<>();
        one.constraints.stream()
                .filter(each -> !other.constraints.contains(each))
                .forEach(each -> topics.addAll(each.topics(one)));
        for (ModelTable table : one.tables.values()) {
            ModelTable counterpart = other.tables.get(table.name());
            table.columns().stream()
                    .filter(
                            column ->
                                    counterpart == null
                                            || !counterpart
                                                    .columnSql(column)
                                                    .equals(table.columnSql(column)))
                    .forEach(column -> topics.addAll(table.topics(column)));
        }
        return topics;
    }

    private static void note(String verb, Set<Topic> topics) {
        topics.forEach(topic -> Statistics.label(LABEL).collect(verb + topic));
    }
}
