package dev.holdfast.model;

import java.util.List;

/**
 * A check that a write has made necessary, and that is due at the end of the statement or later.
 */
sealed interface Duty {
    ModelConstraint constraint();

    /** The table whose change caused it. */
    default String table() {
        return constraint().table();
    }

    void discharge(Writes writes);

    /** A written row must meet the constraint, unless it is gone by then. */
    record OfRow(ModelConstraint constraint, ModelRow row) implements Duty {
        @Override
        public void discharge(Writes writes) {
            writes.require(
                    !writes.world.rows(table()).contains(row)
                            || constraint.holds(row, writes.world),
                    constraint);
        }
    }

    /** What a parent gave up must be back, or have no children. */
    record OfKey(ModelConstraint constraint, Invariant.Referring reference, List<Integer> key)
            implements Duty {
        @Override
        public String table() {
            return reference.parent();
        }

        @Override
        public void discharge(Writes writes) {
            int missing = ~reference.cover(key, writes.world);
            writes.require(!hasChildren(missing, writes.world), constraint);
        }

        /** Whether some child needs the key at any of these points. */
        boolean hasChildren(int points, World world) {
            return world.rows(constraint.table()).stream()
                    .anyMatch(
                            row ->
                                    (Invariant.shared(
                                                            row.at(reference.columns()),
                                                            key,
                                                            reference.period())
                                                    & points)
                                            != 0);
        }
    }

    /** A trigger's function must see a change, whatever has become of the row since. */
    record OfChange(ModelConstraint constraint, Routine routine, Writes.Rewrite change)
            implements Duty {
        @Override
        public void discharge(Writes writes) {
            List<Term> key = routine.key(routine.subject(change.before(), change.after()).values);
            Truth matching = routine.matching(key);
            if (routine.acts(
                    writes.world.rows(routine.target().name()).stream()
                            .filter(row -> matching.selects(row.values))
                            .count())) {
                if (routine.purpose() == Routine.Purpose.REFUSE) {
                    writes.require(false, constraint);
                } else {
                    writes.runInside(routine.repair(key));
                }
            }
        }
    }
}
