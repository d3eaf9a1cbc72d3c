package dev.holdfast.sql.ast;

import dev.holdfast.catalog.schema.RoutineDef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that changes what is kept beside the definitions. */
public sealed interface AnnotationSyntax extends DdlSyntax {
    /**
     * COMMENT ON.
     *
     * @param kind the kind of object that {@code name} names, or "column" or "trigger" for any
     *     relation
     * @param member a column, a constraint or a trigger of that object
     * @param text null removes the comment
     */
    record Comment(String kind, Name name, @Nullable String member, @Nullable String text)
            implements AnnotationSyntax {}

    /**
     * COMMENT ON a function, a procedure or an aggregate. A null {@code kind} is the word ROUTINE.
     */
    record RoutineComment(
            RoutineDef.@Nullable Kind kind, RoutineSyntax.Signature routine, @Nullable String text)
            implements AnnotationSyntax {}

    record CreateExtension(String name, @Nullable String schema, boolean ifNotExists)
            implements AnnotationSyntax {}

    record DropExtensions(List<String> names, boolean ifExists) implements AnnotationSyntax {}

    /** CREATE CAST WITH INOUT. {@code context} is EXPLICIT, ASSIGNMENT or IMPLICIT. */
    record CreateCast(TypeName source, TypeName target, String context)
            implements AnnotationSyntax {}

    record DropCast(TypeName source, TypeName target, boolean ifExists)
            implements AnnotationSyntax {}
}
