package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TriggerRule;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A statement about a constraint trigger. */
public sealed interface TriggerSyntax extends DdlSyntax {
    record Create(
            String name,
            Name table,
            Set<TriggerRule.Event> events,
            List<String> updateOf,
            ConstraintDef.Timing timing,
            @Nullable Syntax when,
            String function)
            implements TriggerSyntax {}

    record Drop(String name, Name table, boolean ifExists) implements TriggerSyntax {}
}
