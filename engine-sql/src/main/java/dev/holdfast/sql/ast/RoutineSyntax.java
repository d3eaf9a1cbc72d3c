package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.RoutineDef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A statement that defines functions, procedures or aggregates. A null {@code kind} is the word
 * ROUTINE.
 */
public sealed interface RoutineSyntax extends DdlSyntax {
    /**
     * {@code body} is the text in quotes, or with {@code standard} the text from RETURN or BEGIN
     * ATOMIC on.
     */
    record Create(
            Name name,
            RoutineDef.Kind kind,
            boolean orReplace,
            List<Parameter> parameters,
            @Nullable DeclaredType result,
            boolean returnsSet,
            @Nullable String language,
            String body,
            boolean standard,
            List<Option> options)
            implements RoutineSyntax {}

    record CreateAggregate(
            Name name,
            boolean orReplace,
            List<Parameter> parameters,
            DeclaredType state,
            Name transition,
            @Nullable Name finish,
            boolean finishTakesArguments,
            @Nullable String initial)
            implements RoutineSyntax {}

    record Alter(RoutineDef.@Nullable Kind kind, Signature routine, List<Option> options)
            implements RoutineSyntax {}

    /** RENAME TO, or SET SCHEMA. What stays the same is null. */
    record Move(
            RoutineDef.@Nullable Kind kind,
            Signature routine,
            @Nullable String newSchema,
            @Nullable String newName)
            implements RoutineSyntax {}

    record Drop(
            RoutineDef.@Nullable Kind kind,
            List<Signature> routines,
            boolean ifExists,
            boolean cascade)
            implements RoutineSyntax {}

    /** The name is empty if it has none. */
    record Parameter(
            String name, RoutineDef.Mode mode, DeclaredType type, @Nullable Syntax defaultValue) {}

    /** Names a routine. Without {@code parameters}, the name must be enough. */
    record Signature(Name name, @Nullable List<Parameter> parameters) {}

    /** What an option sets. */
    enum Attribute {
        VOLATILITY,
        STRICT,
        SECURITY_DEFINER,
        LEAKPROOF,
        PARALLEL,
        COST,
        ROWS,
        SET,
        SET_FROM_CURRENT,
        RESET_ALL
    }

    /** Only a SET has a {@code name}, and it has no {@code value} if it resets. */
    record Option(Attribute attribute, String name, @Nullable String value) {}
}
