package dev.holdfast.model;

import java.util.List;

/**
 * A value, computed from one row, or in an upsert from the stored row followed by the proposed one.
 */
sealed interface Term {
    Integer of(List<Integer> row);

    String sql();

    /** The number that a value of some kind stands for. */
    static Term number(ValueKind kind, Term value) {
        return new Respelt(kind.toNumber(value.sql()), value);
    }

    /** The same value in another type. */
    record Respelt(String sql, Term term) implements Term {
        @Override
        public Integer of(List<Integer> row) {
            return term.of(row);
        }
    }

    /**
     * A literal that is no value of its type: an unknown label, broken JSON or a backward range.
     */
    record Malformed(ValueKind kind) implements Term {
        @Override
        public Integer of(List<Integer> row) {
            return null;
        }

        @Override
        public String sql() {
            return switch (kind) {
                case ENUM -> "'v6'";
                case RANGE -> "'[3,1)'";
                default -> "'{\"n\": 1,}'";
            };
        }

        String state() {
            return kind == ValueKind.RANGE ? "22000" : "22P02";
        }
    }

    record Constant(ValueKind kind, Integer value) implements Term {
        @Override
        public Integer of(List<Integer> row) {
            return value;
        }

        @Override
        public String sql() {
            return kind.literal(value);
        }
    }

    /** DEFAULT, which only {@link ModelTable#valueOf} can give a value. */
    record Defaulted(int column) implements Term {
        @Override
        public Integer of(List<Integer> row) {
            throw new IllegalStateException("a default needs its table");
        }

        @Override
        public String sql() {
            return "DEFAULT";
        }
    }

    record Cell(String sql, int index) implements Term {
        /** A column of one of the rows that the qualifiers name. */
        static Cell in(List<String> qualifiers, int row, int column) {
            return new Cell(
                    qualifiers.get(row) + ModelTable.columnName(column),
                    row * SchemaGenerator.WIDTH + column);
        }

        @Override
        public Integer of(List<Integer> row) {
            return row.get(index);
        }
    }

    record Plus(ValueKind kind, Term term, int amount) implements Term {
        @Override
        public Integer of(List<Integer> row) {
            return term.of(row) == null ? null : term.of(row) + amount;
        }

        @Override
        public String sql() {
            return "(" + term.sql() + (kind.isText() ? " || " : " + ") + kind.literal(amount) + ")";
        }
    }

    /** {@code coalesce}, which makes different values one. */
    record Otherwise(Term term, Term fallback) implements Term {
        @Override
        public Integer of(List<Integer> row) {
            return term.of(row) == null ? fallback.of(row) : term.of(row);
        }

        @Override
        public String sql() {
            return "coalesce(" + term.sql() + ", " + fallback.sql() + ")";
        }
    }

    /** {@code around - term}, which swaps keys in pairs. */
    record Mirrored(Term term, int around) implements Term {
        @Override
        public Integer of(List<Integer> row) {
            return term.of(row) == null ? null : around - term.of(row);
        }

        @Override
        public String sql() {
            return "(" + around + " - " + term.sql() + ")";
        }
    }
}
