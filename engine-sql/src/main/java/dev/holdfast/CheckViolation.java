package dev.holdfast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A row of a file, or a group of rows under an assertion, that breaks one rule. Immutable. */
public interface CheckViolation {
    /** {@return the row's table, after its schema unless that is {@code public}} */
    String table();

    /** {@return the row's file, or null for a group; a workbook's sheet follows in brackets} */
    @Nullable String file();

    /** {@return the line on which the row starts, from 1, or 0 for a group} */
    long line();

    /** {@return the rule's name, as in {@link CheckSummary.BrokenRule#name}} */
    String rule();

    /** {@return the five-character code, such as 23505 for a duplicate key} */
    String sqlState();

    /** {@return the columns that the rule reads, or the key of an assertion's row or group} */
    List<String> columns();

    /** {@return the text in each of those columns, null for NULL} */
    List<@Nullable String> values();

    /** {@return what is wrong, in words} */
    String message();

    /** {@return whether the row breaks this foreign key only because its parent is bad} */
    boolean isKnockOn();
}
