package dev.holdfast.model;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The shape of a table. Its columns are named a, b, c and so on. Unless {@code generation} is null,
 * the last is generated from the others.
 */
record ModelTable(String name, List<ValueKind> kinds, List<Integer> defaults, Term generation) {
    private static final Pattern NAMES = Pattern.compile("\\b[a-d]\\b");

    static String columnName(int column) {
        return Character.toString('a' + column);
    }

    static String columnNames(List<Integer> columns) {
        return columns.stream().map(ModelTable::columnName).collect(Collectors.joining(", "));
    }

    static String columnList(List<Integer> columns) {
        return "(" + columnNames(columns) + ")";
    }

    /** No other word of the generated SQL is spelt like a column. */
    static boolean mentions(String sql, int column) {
        return NAMES.matcher(sql)
                .results()
                .anyMatch(name -> name.group().equals(columnName(column)));
    }

    List<Integer> columns() {
        return IntStream.range(0, kinds.size()).boxed().toList();
    }

    boolean isGenerated(int column) {
        return generation != null && column == kinds.size() - 1;
    }

    Integer valueOf(Term term, List<Integer> input) {
        return term instanceof Term.Defaulted fallback
                ? defaults.get(fallback.column())
                : term.of(input);
    }

    /** The assigned columns, and the generated one if it reads any of them. */
    Collection<Integer> withRecomputed(Collection<Integer> assigned) {
        return columns().stream()
                .filter(
                        column ->
                                assigned.contains(column)
                                        || (isGenerated(column)
                                                && assigned.stream()
                                                        .anyMatch(
                                                                read ->
                                                                        mentions(
                                                                                generation.sql(),
                                                                                read))))
                .toList();
    }

    Set<Topic> topics(int column) {
        Set<Topic> topics = new HashSet<>(Topic.of(kinds.get(column)));
        if (isGenerated(column)) {
            topics.add(Topic.GENERATED_COLUMN);
        }
        return topics;
    }

    /** The row with its generated value, which {@code values} may lack. */
    List<Integer> complete(List<Integer> values) {
        if (generation == null) {
            return values;
        }
        List<Integer> whole = new ArrayList<>(values.subList(0, kinds.size() - 1));
        whole.add(generation.of(values));
        return whole;
    }

    String columnSql(int column) {
        if (isGenerated(column)) {
            return columnName(column)
                    + " "
                    + kinds.get(column).sql
                    + " GENERATED ALWAYS AS ("
                    + generation.sql()
                    + ") STORED";
        }
        return columnName(column)
                + " "
                + kinds.get(column).sql
                + (defaults.get(column) == null
                        ? ""
                        : " DEFAULT " + kinds.get(column).literal(defaults.get(column)));
    }
}
