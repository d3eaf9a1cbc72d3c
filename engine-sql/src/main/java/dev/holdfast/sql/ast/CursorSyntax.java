package dev.holdfast.sql.ast;

import org.jspecify.annotations.Nullable;

/** A statement about a cursor, which is a portal of the listener under another name. */
public sealed interface CursorSyntax extends Statement {
    /** With {@code hold} it outlives a commit. */
    record Declare(String name, boolean binary, boolean hold, QuerySyntax query)
            implements CursorSyntax {}

    /** FETCH of the next rows, or with {@code skips} MOVE. */
    record Fetch(String name, long count, boolean skips) implements CursorSyntax {}

    /** A null name means ALL. */
    record Close(@Nullable String name) implements CursorSyntax {}
}
