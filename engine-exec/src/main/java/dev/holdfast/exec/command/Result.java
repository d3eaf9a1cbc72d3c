package dev.holdfast.exec.command;

import dev.holdfast.exec.query.Cursor;
import org.jspecify.annotations.Nullable;

/**
 * What a statement gives.
 *
 * @param tag its kind, such as INSERT
 * @param count the rows that it changed
 * @param rows to be closed by whoever takes the result
 */
public record Result(String tag, long count, @Nullable Cursor rows) {
    public static Result of(String tag) {
        return new Result(tag, 0, null);
    }
}
