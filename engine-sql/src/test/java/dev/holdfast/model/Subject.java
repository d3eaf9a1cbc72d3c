package dev.holdfast.model;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A database under test. */
interface Subject extends AutoCloseable {
    /** What one statement gave. */
    record Reply(String state, long count, List<List<Integer>> rows) {}

    Reply execute(String sql);

    /** Makes a function known, ahead of the statement that makes its trigger. */
    void define(Routine routine);

    void undergo(Step.Event event);

    @Override
    void close();

    /** Takes a step, and reads those of the tables that can be read afterwards. */
    default Answer take(Step step, Set<String> tables) {
        Reply reply = new Reply(null, 0, List.of());
        if (step instanceof SchemaStep.Adding adding
                && adding.constraint().invariant() instanceof Triggered trigger) {
            define(trigger.routine());
        }
        if (step instanceof Step.Event event) {
            undergo(event);
        } else {
            reply = execute(step.sql());
        }
        Map<String, List<String>> contents = new TreeMap<>();
        for (String table : tables) {
            Reply read = execute("SELECT * FROM " + table);
            if (read.state == null) {
                contents.put(table, Answer.sorted(read.rows));
            }
        }
        return new Answer(
                reply.state,
                step instanceof RowStep ? reply.count : 0,
                Answer.sorted(reply.rows),
                contents);
    }
}
