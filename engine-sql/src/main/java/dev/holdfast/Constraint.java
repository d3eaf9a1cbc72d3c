package dev.holdfast;

import java.util.List;

/**
 * A constraint of a table, as it was when it was read.
 *
 * @param oid its id, which is its {@code oid} in {@code pg_constraint} and outlasts a rename
 * @param table the name of its table as SQL writes it
 * @param name its name
 * @param kind what it demands
 * @param columns the columns that it reads
 * @param timing when it is judged
 * @param enforced whether writes are checked against it
 * @param validated whether every stored row is known to obey it
 * @param definition its SQL text, as {@code pg_get_constraintdef} gives it
 */
public record Constraint(
        int oid,
        String table,
        String name,
        Kind kind,
        List<String> columns,
        Timing timing,
        boolean enforced,
        boolean validated,
        String definition) {
    /** What a constraint demands. */
    public enum Kind {
        /** A column has a value in every row. */
        NOT_NULL,
        /** A condition is false in no row. */
        CHECK,
        /** No two rows have the same key. */
        UNIQUE,
        /** The unique key that identifies rows. */
        PRIMARY_KEY,
        /**
         * No two rows have keys for which all of some operators hold, such as ranges that overlap.
         */
        EXCLUSION,
        /** Each row's key is that of a row of the parent table. */
        FOREIGN_KEY,
        /** A {@link Trigger} accepts each changed row. */
        TRIGGER
    }

    /** When a constraint is judged. */
    public enum Timing {
        /** By the end of each statement. */
        NOT_DEFERRABLE,
        /** By the end of each statement, unless {@code SET CONSTRAINTS} defers it. */
        INITIALLY_IMMEDIATE,
        /** At the commit, unless {@code SET CONSTRAINTS} says otherwise. */
        INITIALLY_DEFERRED
    }
}
