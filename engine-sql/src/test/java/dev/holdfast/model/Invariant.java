package dev.holdfast.model;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;

/** What a constraint demands of each row of its table. */
interface Invariant {
    /** All points in time. */
    int ALWAYS = -1;

    /**
     * The points in time at which two keys are equal. Only if {@code period} is set does their last
     * column limit those.
     */
    static int shared(List<Integer> one, List<Integer> other, boolean period) {
        int last = one.size() - 1;
        if (one.contains(null) || other.contains(null)) {
            return 0;
        } else if (!period) {
            return one.equals(other) ? ALWAYS : 0;
        }
        return one.subList(0, last).equals(other.subList(0, last))
                ? ValueKind.points(one.get(last)) & ValueKind.points(other.get(last))
                : 0;
    }

    String sql();

    Set<Topic> topics();

    /** Whether it stands on a column of its own table. */
    default boolean mentions(int column) {
        return ModelTable.mentions(sql(), column);
    }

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
        public Set<Topic> topics() {
            return Set.of(Topic.NOT_NULL);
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
        public Set<Topic> topics() {
            return Set.of(Topic.CHECK);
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
        boolean areRivals(ModelRow one, ModelRow other);

        default Optional<ModelRow> rival(ModelRow row, String table, World world) {
            return world.rows(table).stream()
                    .filter(other -> other != row && areRivals(row, other))
                    .findFirst();
        }

        @Override
        default boolean holds(ModelRow row, String table, World world) {
            return rival(row, table, world).isEmpty();
        }
    }

    /**
     * One term of EXCLUDE. With {@code &&} a number stands for a range of some width from its value
     * on, or for all if it is NULL.
     */
    record Apart(int column, String operator, ValueKind kind, int width) {
        String sql() {
            String name = ModelTable.columnName(column);
            return (isWidened()
                            ? "%s(%s, %s + %d)"
                                    .formatted(
                                            kind == ValueKind.DECIMAL ? "numrange" : "int8range",
                                            name,
                                            name,
                                            width)
                            : name)
                    + " WITH "
                    + operator;
        }

        boolean holds(ModelRow left, ModelRow right) {
            Integer one = left.values.get(column);
            Integer other = right.values.get(column);
            if (one == null || other == null) {
                return isWidened();
            } else if (isWidened()) {
                return Math.abs(one - other) < width;
            }
            return operator.equals("&&")
                    ? (ValueKind.points(one) & ValueKind.points(other)) != 0
                    : one.equals(other) == operator.equals("=");
        }

        private boolean isWidened() {
            return operator.equals("&&") && kind.isNumber();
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
        public Set<Topic> topics() {
            return Set.of(Topic.EXCLUSION);
        }

        @Override
        public String violation() {
            return "23P01";
        }

        @Override
        public boolean areRivals(ModelRow one, ModelRow other) {
            return where.selects(one.values)
                    && where.selects(other.values)
                    && terms.stream().allMatch(term -> term.holds(one, other));
        }
    }

    /** A primary or unique key. The last column of a temporal one is WITHOUT OVERLAPS. */
    record Keyed(List<Integer> columns, boolean primary, boolean nullsEqual, boolean temporal)
            implements Rivalry {
        @Override
        public String sql() {
            return (primary
                            ? "PRIMARY KEY ("
                            : nullsEqual ? "UNIQUE NULLS NOT DISTINCT (" : "UNIQUE (")
                    + ModelTable.columnNames(columns)
                    + (temporal ? " WITHOUT OVERLAPS)" : ")");
        }

        @Override
        public Set<Topic> topics() {
            return Set.of(temporal ? Topic.TEMPORAL_KEY : Topic.KEY);
        }

        @Override
        public String violation() {
            return temporal ? "23P01" : "23505";
        }

        @Override
        public boolean areRivals(ModelRow one, ModelRow other) {
            return nullsEqual
                    ? one.at(columns).equals(other.at(columns))
                    : shared(one.at(columns), other.at(columns), temporal) != 0;
        }

        boolean hasEmptyPeriod(ModelRow row) {
            Integer period = row.values.get(columns.get(columns.size() - 1));
            return temporal && period != null && ValueKind.points(period) == 0;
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
        public boolean areRivals(ModelRow one, ModelRow other) {
            return where.selects(one.values)
                    && where.selects(other.values)
                    && key(one).equals(key(other))
                    && (nullsEqual || !key(one).contains(null));
        }

        @Override
        public Set<Topic> topics() {
            return Set.of(
                    where instanceof Truth.Always ? Topic.EXPRESSION_INDEX : Topic.PARTIAL_INDEX);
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
            boolean period,
            boolean full,
            Fate onUpdate,
            Fate onDelete,
            List<Integer> setOnDelete)
            implements Invariant {
        @Override
        public String sql() {
            return "FOREIGN KEY "
                    + list(columns)
                    + " REFERENCES "
                    + parent
                    + " "
                    + list(parentColumns)
                    + (full ? " MATCH FULL" : "")
                    + clause("UPDATE", onUpdate)
                    + clause("DELETE", onDelete)
                    + (setOnDelete.equals(columns) ? "" : " " + ModelTable.columnList(setOnDelete));
        }

        @Override
        public Set<Topic> topics() {
            return Set.of(period ? Topic.PERIOD_FOREIGN_KEY : Topic.FOREIGN_KEY);
        }

        @Override
        public String violation() {
            return "23503";
        }

        @Override
        public boolean holds(ModelRow row, String table, World world) {
            List<Integer> key = row.at(columns);
            int needed = shared(key, key, period);
            return isExempt(key) || (needed != 0 && cover(key, world) == needed);
        }

        @Override
        public boolean mentions(int column) {
            return columns.contains(column);
        }

        boolean isExempt(List<Integer> key) {
            return full ? key.stream().allMatch(Objects::isNull) : key.contains(null);
        }

        /** The points of a key that have a parent. */
        int cover(List<Integer> key, World world) {
            return world.rows(parent).stream()
                    .mapToInt(row -> shared(key, row.at(parentColumns), period))
                    .reduce(0, (left, right) -> left | right);
        }

        /** Whether a key is another, or that with a shorter period. */
        boolean isWithin(List<Integer> key, List<Integer> other) {
            int equal = key.size() - (period ? 1 : 0);
            return !key.contains(null)
                    && !other.contains(null)
                    && key.subList(0, equal).equals(other.subList(0, equal))
                    && shared(key, other, period) == shared(key, key, period);
        }

        /** What an action sets in a child, whose parent is now {@code successor} or gone. */
        Map<Integer, Term> assignments(Fate fate, ModelRow successor) {
            Map<Integer, Term> set = new HashMap<>();
            for (int column : successor == null ? setOnDelete : columns) {
                set.put(
                        column,
                        fate == Fate.SET_DEFAULT
                                ? new Term.Defaulted(column)
                                : new Term.Constant(
                                        ValueKind.INTEGER,
                                        fate == Fate.CASCADE
                                                ? successor.values.get(
                                                        parentColumns.get(columns.indexOf(column)))
                                                : null));
            }
            return set;
        }

        private String list(List<Integer> key) {
            return ModelTable.columnList(key).replaceFirst("\\w\\)", period ? "PERIOD $0" : "$0");
        }

        private static String clause(String event, Fate fate) {
            return fate == Fate.NO_ACTION
                    ? ""
                    : " ON " + event + " " + fate.name().replace('_', ' ');
        }
    }
}
