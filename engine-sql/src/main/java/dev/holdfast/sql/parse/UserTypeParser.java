package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.ast.TypeSyntax;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses CREATE, ALTER and DROP of TYPE and DOMAIN. */
final class UserTypeParser {
    private final Tokens tokens;

    private UserTypeParser(Tokens tokens) {
        this.tokens = tokens;
    }

    static @Nullable Statement statement(Tokens tokens) {
        if (!tokens.atAny("create", "alter", "drop")
                || !(tokens.peek(1).is("type") || tokens.peek(1).is("domain"))) {
            return null;
        }
        String verb = tokens.next().text();
        boolean domain = tokens.next().is("domain");
        UserTypeParser parser = new UserTypeParser(tokens);
        return switch (verb) {
            case "create" -> domain ? parser.createDomain() : parser.createType();
            case "alter" ->
                    new TypeSyntax.AlterType(tokens.qualifiedName(), domain, parser.edit(domain));
            default -> {
                boolean ifExists = tokens.accept("if", "exists");
                yield new TypeSyntax.DropTypes(
                        tokens.list(tokens::qualifiedName), domain, ifExists, tokens.cascade());
            }
        };
    }

    private TypeSyntax createType() {
        Name name = tokens.qualifiedName();
        if (tokens.at("as", "(")) {
            tokens.next();
            return new TypeSyntax.CreateComposite(name, attributes(tokens));
        }
        if (!tokens.accept("as", "enum")) {
            throw tokens.unsupported("CREATE TYPE other than an enum or a composite type");
        }
        return new TypeSyntax.CreateEnum(
                name,
                tokens.parenthesized(
                        () -> tokens.at(")") ? List.<String>of() : tokens.list(tokens::string)));
    }

    private TypeSyntax createDomain() {
        Name name = tokens.qualifiedName();
        tokens.accept("as");
        TypeName base = TypeParser.type(tokens);
        List<TypeSyntax.Edit> edits = new ArrayList<>();
        while (!tokens.atStatementEnd()) {
            if (tokens.at("collate")) {
                ExpressionParser.collation(tokens);
            } else {
                edits.add(
                        tokens.accept("default")
                                ? new TypeSyntax.SetDefault(ExpressionParser.operand(tokens))
                                : tokens.accept("null")
                                        ? new TypeSyntax.DropNotNull()
                                        : rule(false));
            }
        }
        if (edits.stream().filter(TypeSyntax.SetDefault.class::isInstance).count() > 1) {
            throw tokens.invalid("multiple default expressions");
        }
        if (edits.contains(new TypeSyntax.DropNotNull())
                && edits.stream()
                        .anyMatch(
                                edit ->
                                        edit instanceof TypeSyntax.AddRule rule
                                                && rule.condition() == null)) {
            throw tokens.invalid("conflicting NULL/NOT NULL constraints");
        }
        return new TypeSyntax.CreateDomain(name, base, List.copyOf(edits));
    }

    private TypeSyntax.Edit edit(boolean domain) {
        if (tokens.accept("rename", "to")) {
            return new TypeSyntax.MoveType(null, tokens.name());
        }
        if (tokens.accept("set", "schema")) {
            return new TypeSyntax.MoveType(tokens.name(), null);
        }
        if (tokens.accept("owner", "to")) {
            tokens.label();
            return new TypeSyntax.MoveType(null, null);
        }
        if (!domain && tokens.peek(1).is("attribute")) {
            return new TypeSyntax.AlterAttributes(tokens.list(this::attributeEdit));
        }
        return domain ? domainEdit() : enumEdit();
    }

    static List<TypeSyntax.Attribute> attributes(Tokens tokens) {
        return tokens.parenthesized(
                () ->
                        tokens.at(")")
                                ? List.<TypeSyntax.Attribute>of()
                                : tokens.list(() -> attribute(tokens)));
    }

    private static TypeSyntax.Attribute attribute(Tokens tokens) {
        TypeSyntax.Attribute attribute =
                new TypeSyntax.Attribute(tokens.name(), TypeParser.type(tokens));
        if (tokens.at("collate")) {
            ExpressionParser.collation(tokens);
        }
        return attribute;
    }

    private TypeSyntax.AttributeEdit attributeEdit() {
        TypeSyntax.AttributeEdit edit;
        if (tokens.accept("add", "attribute")) {
            edit = new TypeSyntax.AddAttribute(attribute(tokens));
        } else if (tokens.accept("drop", "attribute")) {
            boolean ifExists = tokens.accept("if", "exists");
            edit = new TypeSyntax.DropAttribute(tokens.name(), ifExists);
        } else if (tokens.accept("rename", "attribute")) {
            String name = tokens.name();
            tokens.expect("to");
            edit = new TypeSyntax.RenameAttribute(name, tokens.name());
        } else {
            tokens.expect("alter", "attribute");
            String name = tokens.name();
            tokens.accept("set", "data");
            tokens.expect("type");
            edit = new TypeSyntax.RetypeAttribute(name, TypeParser.type(tokens));
        }
        // CASCADE is for typed tables, of which there are none.
        tokens.cascade();
        return edit;
    }

    private TypeSyntax.Edit enumEdit() {
        if (tokens.accept("rename", "value")) {
            String label = tokens.string();
            tokens.expect("to");
            return new TypeSyntax.RenameLabel(label, tokens.string());
        }
        tokens.expect("add", "value");
        boolean ifNotExists = tokens.accept("if", "not", "exists");
        String label = tokens.string();
        boolean after = tokens.accept("after");
        return new TypeSyntax.AddLabel(
                label,
                ifNotExists,
                after || tokens.accept("before") ? tokens.string() : null,
                after);
    }

    private TypeSyntax.Edit domainEdit() {
        if (tokens.accept("set", "default")) {
            return new TypeSyntax.SetDefault(ExpressionParser.expression(tokens));
        } else if (tokens.accept("drop", "default")) {
            return new TypeSyntax.SetDefault(null);
        } else if (tokens.accept("set", "not", "null")) {
            return new TypeSyntax.AddRule(null, null, true);
        } else if (tokens.accept("drop", "not", "null")) {
            return new TypeSyntax.DropNotNull();
        } else if (tokens.accept("validate", "constraint")) {
            return new TypeSyntax.ValidateRule(tokens.name());
        } else if (tokens.accept("rename", "constraint")) {
            String name = tokens.name();
            tokens.expect("to");
            return new TypeSyntax.RenameRule(name, tokens.name());
        } else if (tokens.accept("drop", "constraint")) {
            boolean ifExists = tokens.accept("if", "exists");
            String name = tokens.name();
            // Nothing can depend on a domain's constraint.
            tokens.cascade();
            return new TypeSyntax.DropRule(name, ifExists);
        }
        tokens.expect("add");
        return rule(true);
    }

    private TypeSyntax.Edit rule(boolean mayBeInvalid) {
        String name = tokens.accept("constraint") ? tokens.name() : null;
        if (tokens.accept("not", "null")) {
            return new TypeSyntax.AddRule(name, null, true);
        }
        tokens.expect("check");
        return new TypeSyntax.AddRule(
                name,
                tokens.parenthesized(() -> ExpressionParser.expression(tokens)),
                !(mayBeInvalid && tokens.accept("not", "valid")));
    }
}
