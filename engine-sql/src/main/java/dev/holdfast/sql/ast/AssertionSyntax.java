package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.ConstraintDef;
import java.util.List;

/** A statement about an assertion. */
public sealed interface AssertionSyntax extends DdlSyntax {
    /**
     * {@code text} is that of the query if the condition is {@code NOT EXISTS (query)}, and else
     * that of the condition.
     */
    record Create(
            Name name, String text, boolean notExists, ConstraintDef.Timing timing, boolean explain)
            implements AssertionSyntax {}

    record Drop(List<Name> names, boolean ifExists) implements AssertionSyntax {}
}
