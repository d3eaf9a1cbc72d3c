package dev.holdfast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What {@link Holdfast#check} found. Immutable. */
public interface CheckSummary {
    /** {@return whether every row is good and every assertion holds} */
    boolean passed();

    /** {@return the number of rows that were read, in all tables} */
    long rows();

    /** {@return how many of the rows are bad, knock-ons included} */
    long rejected();

    /**
     * {@return the rules that some row breaks by a fault of its own, those with most faults first}
     */
    List<BrokenRule> rules();

    /** {@return what else is worth knowing, such as an empty file or a trigger that was not run} */
    List<String> notices();

    /** A rule, and how often it is broken. */
    interface BrokenRule {
        /** {@return the rule's table, or null for an assertion} */
        @Nullable String table();

        /** {@return the constraint's name, or else "type of COLUMN" or "form of the row"} */
        String name();

        /** {@return a sentence on what the rule demands} */
        String description();

        /** {@return the number of its violations that are no knock-ons} */
        long faults();

        /** {@return the number of rows, in any table, that are bad only because of those faults} */
        long rowsTaken();
    }
}
