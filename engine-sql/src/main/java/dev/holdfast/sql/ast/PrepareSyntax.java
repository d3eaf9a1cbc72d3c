package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement about the statements that a session keeps by name. */
public sealed interface PrepareSyntax extends Statement {
    /** {@code types} are those of the first parameters. */
    record Prepare(String name, List<TypeName> types, Statement statement, int parameterCount)
            implements PrepareSyntax {}

    record Execute(String name, List<Syntax> arguments) implements PrepareSyntax {}

    /** A null name means ALL. */
    record Deallocate(@Nullable String name) implements PrepareSyntax {}
}
