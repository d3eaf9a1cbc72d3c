package dev.holdfast;

import java.io.Serializable;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Which row broke which rule. Immutable, and equal to another that has the same values. */
public interface Violation extends Serializable {
    /** {@return the name of the table whose rule it is, without its schema} */
    String table();

    /**
     * {@return the constraint's name, or null for a value that does not fit its column's type or
     * length}
     */
    @Nullable String constraint();

    /** {@return the columns that the rule reads} */
    List<String> columns();

    /**
     * {@return the row's value in each of those columns, as text; null for NULL, and for bytes that
     * are no value at all}
     */
    List<@Nullable String> values();

    /**
     * {@return the row's place in the statement's input, from 0, or -1 for a row that was already
     * stored}
     */
    long position();
}
