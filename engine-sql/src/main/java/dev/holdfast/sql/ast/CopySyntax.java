package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * COPY.
 *
 * @param table null if it writes a query's result
 * @param reads whether it is COPY FROM
 * @param file null for STDIN or STDOUT
 */
public record CopySyntax(
        @Nullable Name table,
        List<String> columns,
        @Nullable Statement query,
        boolean reads,
        @Nullable String file,
        List<Option> options,
        @Nullable Syntax where)
        implements Statement {
    /**
     * An option with its argument: nothing, one word or string, or a list of names.
     *
     * @param offset where it is in the SQL text
     */
    public record Option(String name, List<String> values, boolean isList, int offset) {}

    /** Whether the data is the caller's: STDIN or STDOUT. */
    public boolean usesStream() {
        return file == null;
    }
}
