package dev.holdfast.exec.expr.regex;

import org.jspecify.annotations.Nullable;

/** The matches of one pattern in one text, found one at a time. Places count UTF-16 units. */
public interface Matches {
    /** Goes to the first match that starts at or after {@code from}, if there is one. */
    boolean find(int from);

    int start();

    int end();

    int groupCount();

    /** What a group captured, or for 0 the whole match. Null if the group took no part. */
    @Nullable String group(int number);
}
