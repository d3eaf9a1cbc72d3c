package dev.holdfast.exec.expr.regex;

import org.jspecify.annotations.Nullable;

/** The matches of one pattern in one text, found one at a time. Places count UTF-16 units. */
public interface Matches {
    /** Goes to the first match that starts at or after {@code from}, if there is one. */
    boolean find(int from);

    default int start() {
        return start(0);
    }

    default int end() {
        return end(0);
    }

    /** Where a group that took part starts, or for 0 the whole match. */
    int start(int group);

    int end(int group);

    int groupCount();

    /** What a group captured, or for 0 the whole match. Null if the group took no part. */
    @Nullable String group(int number);
}
