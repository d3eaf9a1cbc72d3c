package dev.holdfast.catalog.schema;

/**
 * A named rule of a table: one row of {@code pg_constraint}.
 *
 * @param validated whether the rows from before the constraint are known to obey it
 * @param enforced whether writes are checked against it
 */
public record ConstraintDef(
        int oid, String name, Rule rule, Timing timing, boolean validated, boolean enforced) {
    /** When a constraint is checked. */
    public enum Timing {
        NOT_DEFERRABLE,
        INITIALLY_IMMEDIATE,
        INITIALLY_DEFERRED
    }

    public ConstraintDef withName(String other) {
        return new ConstraintDef(oid, other, rule, timing, validated, enforced);
    }

    public ConstraintDef withRule(Rule other) {
        return new ConstraintDef(oid, name, other, timing, validated, enforced);
    }

    public ConstraintDef withValidated(boolean known) {
        return new ConstraintDef(oid, name, rule, timing, known, enforced);
    }
}
