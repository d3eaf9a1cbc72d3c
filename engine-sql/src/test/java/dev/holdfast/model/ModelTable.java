package dev.holdfast.model;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The shape of a table. Its columns are named a, b, c and so on. Unless {@code generation} is null,
 * the last is generated from the others.
 */
record ModelTable(String name, List<ValueKind> kinds, List<Integer> defaults, Term generation) {
    static String columnName(int column) {
        return Character.toString('a' + column);
    }

    static String columnList(List<Integer> columns) {
        return columns.stream()
                .map(ModelTable::columnName)
                .collect(Collectors.joining(", ", "(", ")"));
    }

    List<Integer> columns() {
        return IntStream.range(0, kinds.size()).boxed().toList();
    }

    boolean isGenerated(int column) {
        return generation != null && column == kinds.size() - 1;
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
