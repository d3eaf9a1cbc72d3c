package dev.holdfast.model;

import java.util.Arrays;
import java.util.List;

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

    record Missing(Term term) implements Truth {
        @Override
        public Boolean of(List<Integer> row) {
            return term.of(row) == null;
        }

        @Override
        public String sql() {
            return term.sql() + " IS NULL";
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
