package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.ConstraintDef;
import dev.holdfast.catalog.schema.TriggerDef;
import dev.holdfast.catalog.schema.TriggerRule;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A statement about a trigger. */
public sealed interface TriggerSyntax extends DdlSyntax {
    /**
     * {@code timing} is null unless it is a constraint trigger. The name of an absent transition
     * table is empty.
     */
    record Create(
            String name,
            Name table,
            boolean orReplace,
            TriggerDef.Time time,
            boolean forEachRow,
            Set<TriggerRule.Event> events,
            List<String> updateOf,
            ConstraintDef.@Nullable Timing timing,
            String oldTable,
            String newTable,
            @Nullable Syntax when,
            Name function,
            List<String> arguments)
            implements TriggerSyntax {}

    record Drop(String name, Name table, boolean ifExists) implements TriggerSyntax {}

    record Rename(String name, Name table, String newName) implements TriggerSyntax {}

    /** One ENABLE or DISABLE TRIGGER. Without a name it is for all the user's triggers. */
    record Switch(@Nullable String name, TriggerDef.Mode mode) {}

    record Enable(Name table, boolean ifExists, List<Switch> switches) implements TriggerSyntax {}
}
