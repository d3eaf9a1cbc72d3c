package dev.holdfast.model;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The shape of a table. Its columns are named a, b, c and so on. */
record ModelTable(String name, List<ValueKind> kinds, List<Integer> defaults) {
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

    String columnSql(int column) {
        return columnName(column)
                + " "
                + kinds.get(column).sql
                + (defaults.get(column) == null
                        ? ""
                        : " DEFAULT " + kinds.get(column).literal(defaults.get(column)));
    }
}
