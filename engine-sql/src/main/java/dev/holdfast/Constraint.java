package dev.holdfast;

import java.util.List;

/** A constraint of a table, as it was when it was read. Immutable. */
public interface Constraint {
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

    /** {@return its id, which is its {@code oid} in {@code pg_constraint} and outlasts a rename} */
    int oid();

    /** {@return the name of its table as SQL writes it, which {@link Constraints} takes} */
    String table();

    /** {@return its name} */
    String name();

    /** {@return what it demands} */
    Kind kind();

    /** {@return the columns that it reads} */
    List<String> columns();

    /** {@return when it is judged} */
    Timing timing();

    /** {@return whether writes are checked against it} */
    boolean enforced();

    /** {@return whether every stored row is known to obey it} */
    boolean validated();

    /** {@return its SQL text, as {@code pg_get_constraintdef} gives it} */
    String definition();
}
