package dev.holdfast.spark.input;

import java.io.Serializable;
import java.util.Map;

/**
 * What is known of a whole file whose parts are read apart. One task finds each answer, so that the
 * parts are read alike and none of them goes through the whole file again.
 */
record Surveys(boolean ascii, boolean noBackslash, Map<String, Serializable> answers)
        implements Serializable {
    /** What holds for most files, and is assumed until their parts have been seen. */
    static final Surveys USUAL = new Surveys(true, true, Map.of());

    /** A task has needed an answer that it may not look for. */
    static final class Missing extends RuntimeException {
        Missing(String name) {
            super(name, null, false, false);
        }
    }
}
