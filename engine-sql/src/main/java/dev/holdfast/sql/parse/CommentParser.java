package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.sql.ast.AnnotationSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Parses COMMENT ON. */
final class CommentParser {
    private CommentParser() {}

    /** A comment on a kind of object that keeps none has no effect. */
    static Statement comment(Tokens tokens) {
        if (tokens.atAny(
                        "table",
                        "index",
                        "sequence",
                        "view",
                        "type",
                        "domain",
                        "schema",
                        "extension")
                && Tokens.isName(tokens.peek(1))
                && (tokens.peek(2).is("is") || tokens.peek(2).is("."))) {
            return new AnnotationSyntax.Comment(
                    tokens.next().text(), tokens.qualifiedName(), null, text(tokens));
        } else if (tokens.accept("materialized", "view")) {
            return new AnnotationSyntax.Comment(
                    "materialized view", tokens.qualifiedName(), null, text(tokens));
        } else if (tokens.accept("column")) {
            List<String> parts = SequenceParser.dottedName(tokens);
            return new AnnotationSyntax.Comment(
                    "column", Name.ofTableIn(parts), parts.get(parts.size() - 1), text(tokens));
        } else if (tokens.atAny("function", "procedure", "aggregate", "routine")) {
            String word = tokens.next().text();
            return new AnnotationSyntax.RoutineComment(
                    word.equals("routine")
                            ? null
                            : RoutineDef.Kind.valueOf(word.toUpperCase(Locale.ROOT)),
                    SignatureParser.signature(tokens),
                    text(tokens));
        } else if (tokens.accept("trigger")) {
            String trigger = tokens.name();
            tokens.expect("on");
            return new AnnotationSyntax.Comment(
                    "trigger", tokens.qualifiedName(), trigger, text(tokens));
        } else if (tokens.accept("constraint")) {
            String constraint = tokens.name();
            tokens.expect("on");
            boolean domain =
                    Tokens.isName(tokens.peek(1))
                            && !tokens.peek(1).is("is")
                            && tokens.accept("domain");
            return new AnnotationSyntax.Comment(
                    domain ? "domain" : "table", tokens.qualifiedName(), constraint, text(tokens));
        }
        if (tokens.accept("trigger")) {
            String trigger = tokens.name();
            tokens.expect("on");
            tokens.require(new Requirement.Trigger(trigger, tokens.qualifiedName()));
        }
        SignatureParser.acceptRequired(tokens);
        while (!tokens.at("is") && !tokens.atStatementEnd()) {
            tokens.next();
        }
        text(tokens);
        return new SchemaSyntax.NoOp("COMMENT", List.of());
    }

    private static @Nullable String text(Tokens tokens) {
        tokens.expect("is");
        return tokens.accept("null") ? null : tokens.string();
    }
}
