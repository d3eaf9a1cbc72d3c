package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A statement that changes what is kept beside the definitions. */
public sealed interface AnnotationSyntax extends DdlSyntax {
    /**
     * COMMENT ON.
     *
     * @param kind the kind of object that {@code name} names, or "column" for any relation
     * @param member a column or a constraint of that object
     * @param text null removes the comment
     */
    record Comment(String kind, Name name, @Nullable String member, @Nullable String text)
            implements AnnotationSyntax {}

    record CreateExtension(String name, boolean ifNotExists) implements AnnotationSyntax {}

    record DropExtensions(List<String> names, boolean ifExists) implements AnnotationSyntax {}
}
