package dev.holdfast.model;

import java.util.HashSet;
import java.util.Set;

/** A named invariant of a table. */
record ModelConstraint(String name, String table, Invariant invariant, Deferral deferral) {
    enum Deferral {
        NEVER(""),
        ON_REQUEST(" DEFERRABLE"),
        AT_FIRST(" DEFERRABLE INITIALLY DEFERRED");

        final String sql;

        Deferral(String sql) {
            this.sql = sql;
        }
    }

    String sql() {
        return "CONSTRAINT " + name + " " + invariant.sql() + deferral.sql;
    }

    boolean isIndex() {
        return invariant instanceof Invariant.Indexed;
    }

    boolean isTrigger() {
        return invariant instanceof Triggered;
    }

    boolean mayBeUnvalidated() {
        return invariant instanceof Invariant.Checked || invariant instanceof Invariant.Referring;
    }

    Set<Topic> topics(World world) {
        Set<Topic> topics = new HashSet<>(invariant.topics());
        if (isTrigger() && deferral == Deferral.AT_FIRST) {
            topics.add(Topic.DEFERRED_TRIGGER);
        }
        if (world.table(table).generation() != null
                && invariant.mentions(SchemaGenerator.WIDTH - 1)) {
            topics.add(Topic.GENERATED_COLUMN);
        }
        return topics;
    }

    boolean isDeferrable() {
        return deferral != Deferral.NEVER;
    }

    boolean refersTo(String parent) {
        return invariant instanceof Invariant.Referring reference
                && reference.parent().equals(parent);
    }

    boolean holds(ModelRow row, World world) {
        return invariant.holds(row, table, world);
    }
}
