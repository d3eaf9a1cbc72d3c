package dev.holdfast.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** A condition on a row: true, false, or null for unknown. */
sealed interface Truth {
    Boolean of(List<Integer> row);

    String sql();

    default boolean selects(List<Integer> row) {
        return Boolean.TRUE.equals(of(row));
    }

    default String where() {
        return this instanceof Always ? "" : " WHERE " + sql();
    }

    /** Each of the columns equals its term. */
    static Truth equal(List<Integer> columns, List<Term> terms) {
        return IntStream.range(0, columns.size())
                .<Truth>mapToObj(
                        i ->
                                new Compared(
                                        new Term.Cell(
                                                ModelTable.columnName(columns.get(i)),
                                                columns.get(i)),
                                        "=",
                                        terms.get(i)))
                .reduce((left, right) -> new Joined(left, false, right))
                .orElseThrow();
    }

    /** A condition in other words. */
    record Reworded(String sql, Truth meaning) implements Truth {
        @Override
        public Boolean of(List<Integer> row) {
            return meaning.of(row);
        }
    }

    record Always() implements Truth {
        @Override
        public Boolean of(List<Integer> row) {
            return true;
        }

        @Override
        public String sql() {
            return "true";
        }
    }

    record Compared(Term left, String operator, Term right) implements Truth {
        @Override
        public Boolean of(List<Integer> row) {
            if (left.of(row) == null || right.of(row) == null) {
                return null;
            }
            int order = left.of(row).compareTo(right.of(row));
            return operator.contains(order < 0 ? "<" : order > 0 ? ">" : "=");
        }

        @Override
        public String sql() {
            return left.sql() + " " + operator + " " + right.sql();
        }
    }

    /** IS NULL, or IS NOT NULL. */
    record Missing(Term term, boolean missing) implements Truth {
        @Override
        public Boolean of(List<Integer> row) {
            return (term.of(row) == null) == missing;
        }

        @Override
        public String sql() {
            return term.sql() + (missing ? " IS NULL" : " IS NOT NULL");
        }
    }

    record Joined(Truth left, boolean or, Truth right) implements Truth {
        @Override
        public Boolean of(List<Integer> row) {
            List<Boolean> sides = Arrays.asList(left.of(row), right.of(row));
            if (sides.contains(or)) {
                return or;
            }
            return sides.contains(null) ? null : !or;
        }

        @Override
        public String sql() {
            return "(" + left.sql() + (or ? " OR " : " AND ") + right.sql() + ")";
        }
    }
}
