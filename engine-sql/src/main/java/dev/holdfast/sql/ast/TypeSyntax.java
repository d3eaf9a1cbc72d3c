package dev.holdfast.sql.ast;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The statements that define enums, composite types and domains. */
public sealed interface TypeSyntax extends DdlSyntax {
    record CreateEnum(Name name, List<String> labels) implements TypeSyntax {}

    record CreateComposite(Name name, List<Attribute> attributes) implements TypeSyntax {}

    /** A field of a composite type, or a column of a function's result. */
    record Attribute(String name, TypeName type) {}

    record CreateDomain(Name name, TypeName base, List<Edit> edits) implements TypeSyntax {}

    /** {@code domain} says whether the statement said DOMAIN, as it does for the next. */
    record AlterType(Name name, boolean domain, Edit edit) implements TypeSyntax {}

    record DropTypes(List<Name> names, boolean domain, boolean ifExists, boolean cascade)
            implements TypeSyntax {}

    /** One change of a type. */
    sealed interface Edit {}

    /** Without a neighbour the label goes last. */
    record AddLabel(String label, boolean ifNotExists, @Nullable String neighbour, boolean after)
            implements Edit {}

    record RenameLabel(String label, String to) implements Edit {}

    /** Null keeps the schema or the name as it is. */
    record MoveType(@Nullable String schema, @Nullable String name) implements Edit {}

    record SetDefault(@Nullable Syntax value) implements Edit {}

    /** Without a condition it is NOT NULL. */
    record AddRule(@Nullable String name, @Nullable Syntax condition, boolean valid)
            implements Edit {}

    record AlterAttributes(List<AttributeEdit> edits) implements Edit {}

    /** One change of a composite type's fields. */
    sealed interface AttributeEdit {}

    record AddAttribute(Attribute attribute) implements AttributeEdit {}

    record DropAttribute(String name, boolean ifExists) implements AttributeEdit {}

    record RenameAttribute(String name, String to) implements AttributeEdit {}

    record RetypeAttribute(String name, TypeName type) implements AttributeEdit {}

    record DropNotNull() implements Edit {}

    record DropRule(String name, boolean ifExists) implements Edit {}

    record RenameRule(String name, String to) implements Edit {}

    record ValidateRule(String name) implements Edit {}
}
