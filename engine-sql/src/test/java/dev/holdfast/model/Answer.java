package dev.holdfast.model;

import java.util.List;
import java.util.Map;

/**
 * What a database made of a step.
 *
 * @param state its SQLSTATE, or null
 * @param contents the rows of each table afterwards; nothing in a failed transaction, which cannot
 *     be read
 */
record Answer(String state, long count, List<String> returned, Map<String, List<String>> contents) {
    static List<String> sorted(List<List<Integer>> rows) {
        return rows.stream().map(Object::toString).sorted().toList();
    }
}
