package dev.holdfast.model;

import java.util.List;

/**
 * A check that a write has made necessary, and that is due at the end of the statement or later.
 */
sealed interface Duty {
    ModelConstraint constraint();

    /** The table whose change caused it. */
    String table();

    boolean isMet(World world);

    /** A written row must meet the constraint, unless it is gone by then. */
    record OfRow(ModelConstraint constraint, ModelRow row) implements Duty {
        @Override
        public String table() {
            return constraint.table();
        }

        @Override
        public boolean isMet(World world) {
            return !world.rows(table()).contains(row) || constraint.holds(row, world);
        }
    }

    /** A key that a parent gave up must be back, or have no children. */
    record OfKey(ModelConstraint constraint, Invariant.Referring reference, List<Integer> key)
            implements Duty {
        @Override
        public String table() {
            return reference.parent();
        }

        @Override
        public boolean isMet(World world) {
            return reference.hasParent(key, world) || !hasChildren(world);
        }

        boolean hasChildren(World world) {
            return world.rows(constraint.table()).stream()
                    .anyMatch(row -> row.at(reference.columns()).equals(key));
        }
    }
}
