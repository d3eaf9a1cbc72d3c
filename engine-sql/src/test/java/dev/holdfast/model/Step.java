package dev.holdfast.model;

import java.util.Locale;

/**
 * A statement, with its SQL and its meaning. One that names what does not exist throws
 * NoSuchElementException.
 */
sealed interface Step permits RowStep, SchemaStep, Step.Control, Step.Timing, Step.Event {
    String sql();

    /** A step that changes tables or their rows, or checks them. */
    default void apply(Writes writes) {}

    /** BEGIN, COMMIT and their kin. */
    record Control(Verb verb, String savepoint) implements Step {
        enum Verb {
            BEGIN,
            COMMIT,
            ROLLBACK,
            SAVEPOINT,
            RELEASE,
            ROLLBACK_TO
        }

        @Override
        public String sql() {
            return (verb.name().replace('_', ' ') + " " + savepoint).strip();
        }
    }

    /** SET CONSTRAINTS, for one name or ALL. */
    record Timing(String name, boolean deferred) implements Step {
        @Override
        public String sql() {
            return "SET CONSTRAINTS " + name + (deferred ? " DEFERRED" : " IMMEDIATE");
        }

        @Override
        public void apply(Writes writes) {
            World world = writes.world;
            if (name.equals("ALL")) {
                world.modes.clear();
            } else {
                writes.require(world.constraint(name).isDeferrable() || !deferred, "42809");
            }
            world.modes.put(name, deferred);
            writes.settle(duty -> !world.defers(duty.constraint()));
        }
    }

    /**
     * What happens to the database as a whole. It ends the session, and loses nothing that was
     * committed.
     */
    enum Event implements Step {
        RESTART,
        CRASH,
        VACUUM,
        /**
         * Dump, restore, and dump again to find the same. The trial goes on in the restored
         * database.
         */
        RESTORE;

        @Override
        public String sql() {
            return "-- " + name().toLowerCase(Locale.ROOT);
        }
    }
}
