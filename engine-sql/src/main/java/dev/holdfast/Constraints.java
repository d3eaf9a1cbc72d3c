package dev.holdfast;

import java.util.List;
import java.util.Optional;

/**
 * The constraints of a session's database. Each change is one {@code ALTER TABLE} in that session,
 * with its transaction, its errors and its report of offending rows. Tables are named as SQL writes
 * them.
 */
public interface Constraints {
    /**
     * {@return the constraint with an id, if there is one}
     *
     * @param oid the id
     */
    Optional<Constraint> find(int oid);

    /**
     * {@return a table's constraints, in the order of their declaration}
     *
     * @param table the table
     * @param kinds the kinds to return; all, if none is given
     */
    List<Constraint> of(String table, Constraint.Kind... kinds);

    /**
     * Adds a constraint.
     *
     * @param table the table
     * @param definition what follows {@code ADD}, such as {@code CONSTRAINT adult CHECK (age >=
     *     18)}
     * @return the constraint; for a column that was NOT NULL already, the one that it had
     */
    Constraint add(String table, String definition);

    /**
     * Changes the timing of a foreign key, or whether a foreign key or a check is enforced.
     * Enforcing one validates it.
     *
     * @param oid the id
     * @param timing when it is to be judged
     * @param enforced whether writes are to be checked against it
     */
    void alter(int oid, Constraint.Timing timing, boolean enforced);

    /**
     * Checks the stored rows against a constraint that is not valid yet, and marks it valid.
     *
     * @param oid the id
     */
    void validate(int oid);

    /**
     * Validates all of a table's constraints that are enforced.
     *
     * @param table the table
     */
    void validateAll(String table);

    /**
     * Drops a constraint.
     *
     * @param oid the id
     * @param cascade whether to drop what depends on it too, rather than fail
     */
    void drop(int oid, boolean cascade);

    /**
     * Drops all of a table's constraints, but for the NOT NULL of an identity column.
     *
     * @param table the table
     * @param cascade whether to drop what depends on them too, rather than fail
     */
    void dropAll(String table, boolean cascade);
}
