package dev.holdfast.model;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** What a constraint demands of each row of its table. */
sealed interface Invariant {
    String sql();

    /** The SQLSTATE of a violation. */
    String violation();

    boolean holds(ModelRow row, String table, World world);

    /** Whether one row settles it, so that it is judged as the row is written. */
    default boolean isLocal() {
        return false;
    }

    record Required(int column) implements Invariant {
        @Override
        public String sql() {
            return "NOT NULL " + ModelTable.columnName(column);
        }

        @Override
        public String violation() {
            return "23502";
        }

        @Override
        public boolean holds(ModelRow row, String table, World world) {
            return row.values.get(column) != null;
        }

        @Override
        public boolean isLocal() {
            return true;
        }
    }

    record Checked(Truth condition) implements Invariant {
        @Override
        public String sql() {
            return "CHECK (" + condition.sql() + ")";
        }

        @Override
        public String violation() {
            return "23514";
        }

        @Override
        public boolean holds(ModelRow row, String table, World world) {
            return !Boolean.FALSE.equals(condition.of(row.values));
        }

        @Override
        public boolean isLocal() {
            return true;
        }
    }

    /** A rule under which one row can keep out another. */
    sealed interface Rivalry extends Invariant {
        Optional<ModelRow> rival(ModelRow row, String table, World world);

        @Override
        default boolean holds(ModelRow row, String table, World world) {
            return rival(row, table, world).isEmpty();
        }
    }

    /**
     * One term of EXCLUDE. With {@code &&} it is a range of some width from the column's value on,
     * or all if that is NULL.
     */
    record Apart(int column, String operator, String rangeType, int width) {
        String sql() {
            String name = ModelTable.columnName(column);
            return (operator.equals("&&")
                            ? rangeType + "(" + name + ", " + name + " + " + width + ")"
                            : name)
                    + " WITH "
                    + operator;
        }

        boolean holds(ModelRow left, ModelRow right) {
            Integer one = left.values.get(column);
            Integer other = right.values.get(column);
            if (one == null || other == null) {
                return operator.equals("&&");
            }
            return operator.equals("&&")
                    ? Math.abs(one - other) < width
                    : one.equals(other) == operator.equals("=");
        }
    }

    record Excluding(List<Apart> terms, Truth where) implements Rivalry {
        @Override
        public String sql() {
            return "EXCLUDE USING gist ("
                    + String.join(", ", terms.stream().map(Apart::sql).toList())
                    + ")"
                    + (where instanceof Truth.Always ? "" : " WHERE (" + where.sql() + ")");
        }

        @Override
        public String violation() {
            return "23P01";
        }

        @Override
        public Optional<ModelRow> rival(ModelRow row, String table, World world) {
            return world.rows(table).stream()
                    .filter(
                            other ->
                                    other != row
                                            && where.selects(row.values)
                                            && where.selects(other.values)
                                            && terms.stream()
                                                    .allMatch(term -> term.holds(row, other)))
                    .findFirst();
        }
    }

    record Keyed(List<Integer> columns, boolean primary, boolean nullsEqual) implements Rivalry {
        @Override
        public String sql() {
            return (primary
                            ? "PRIMARY KEY "
                            : nullsEqual ? "UNIQUE NULLS NOT DISTINCT " : "UNIQUE ")
                    + ModelTable.columnList(columns);
        }

        @Override
        public String violation() {
            return "23505";
        }

        @Override
        public Optional<ModelRow> rival(ModelRow row, String table, World world) {
            List<Integer> key = row.at(columns);
            return world.rows(table).stream()
                    .filter(
                            other ->
                                    other != row
                                            && other.at(columns).equals(key)
                                            && (nullsEqual || !key.contains(null)))
                    .findFirst();
        }

        boolean isOn(List<Integer> others) {
            return Set.copyOf(columns).equals(Set.copyOf(others));
        }
    }

    /** A unique index that has an expression or a WHERE. */
    record Indexed(List<Term> terms, Truth where, boolean nullsEqual) implements Rivalry {
        @Override
        public String sql() {
            return termList() + (nullsEqual ? " NULLS NOT DISTINCT" : "") + where.where();
        }

        /** As ON CONFLICT names it. */
        String target() {
            return termList() + where.where();
        }

        @Override
        public String violation() {
            return "23505";
        }

        @Override
        public Optional<ModelRow> rival(ModelRow row, String table, World world) {
            List<Integer> key = key(row);
            return world.rows(table).stream()
                    .filter(
                            other ->
                                    other != row
                                            && where.selects(row.values)
                                            && where.selects(other.values)
                                            && key(other).equals(key)
                                            && (nullsEqual || !key.contains(null)))
                    .findFirst();
        }

        private List<Integer> key(ModelRow row) {
            return terms.stream().map(term -> term.of(row.values)).toList();
        }

        private String termList() {
            return "(" + String.join(", ", terms.stream().map(Term::sql).toList()) + ")";
        }
    }

    /** What becomes of a child whose parent goes. */
    enum Fate {
        NO_ACTION,
        RESTRICT,
        CASCADE,
        SET_NULL,
        SET_DEFAULT
    }

    /** A foreign key. ON DELETE SET NULL and SET DEFAULT set only {@code setOnDelete}. */
    record Referring(
            List<Integer> columns,
            String parent,
            List<Integer> parentColumns,
            boolean full,
            Fate onUpdate,
            Fate onDelete,
            List<Integer> setOnDelete)
            implements Invariant {
        @Override
        public String sql() {
            return "FOREIGN KEY "
                    + ModelTable.columnList(columns)
                    + " REFERENCES "
                    + parent
                    + " "
                    + ModelTable.columnList(parentColumns)
                    + (full ? " MATCH FULL" : "")
                    + clause("UPDATE", onUpdate)
                    + clause("DELETE", onDelete)
                    + (setOnDelete.equals(columns) ? "" : " " + ModelTable.columnList(setOnDelete));
        }

        @Override
        public String violation() {
            return "23503";
        }

        @Override
        public boolean holds(ModelRow row, String table, World world) {
            List<Integer> key = row.at(columns);
            return isExempt(key) || hasParent(key, world);
        }

        boolean isExempt(List<Integer> key) {
            return full ? key.stream().allMatch(Objects::isNull) : key.contains(null);
        }

        boolean hasParent(List<Integer> key, World world) {
            return !key.contains(null)
                    && world.rows(parent).stream()
                            .anyMatch(row -> row.at(parentColumns).equals(key));
        }

        private static String clause(String event, Fate fate) {
            return fate == Fate.NO_ACTION
                    ? ""
                    : " ON " + event + " " + fate.name().replace('_', ' ');
        }
    }
}
