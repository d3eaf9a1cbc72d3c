package dev.holdfast.model;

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
