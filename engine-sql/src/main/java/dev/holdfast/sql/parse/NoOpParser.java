package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.Extensions;
import dev.holdfast.sql.ast.AnnotationSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.lex.Token;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses the statements and clauses that carry no rule: owners, privileges, policies and tuning.
 */
final class NoOpParser {
    private static final List<List<String>> SKIPPED =
            List.of(
                    List.of("alter", "extension"),
                    List.of("drop", "statistics"),
                    List.of("alter", "default", "privileges"),
                    List.of("create", "statistics"),
                    List.of("alter", "statistics"),
                    List.of("create", "publication"),
                    List.of("alter", "publication"),
                    List.of("drop", "publication"),
                    List.of("notify"),
                    List.of("unlisten"));

    /** Nothing of these kinds can be created, so DROP IF EXISTS finds nothing. */
    private static final List<String> ABSENT_KINDS =
            List.of(
                    "rule",
                    "operator",
                    "operator class",
                    "operator family",
                    "collation",
                    "event trigger",
                    "foreign table",
                    "server",
                    "text search configuration",
                    "text search dictionary");

    /** With these pg_dump hands the planner's statistics back. */
    private static final List<String> STATISTICS_FUNCTIONS =
            List.of(
                    "pg_restore_relation_stats",
                    "pg_restore_attribute_stats",
                    "pg_restore_extended_stats");

    private NoOpParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        for (List<String> words : SKIPPED) {
            if (tokens.accept(words.toArray(String[]::new))) {
                return skipRest(tokens, String.join(" ", words), List.of());
            }
        }
        for (String kind : tokens.at("drop") ? ABSENT_KINDS : List.<String>of()) {
            if (tokens.accept(("drop " + kind + " if exists").split(" ", -1))) {
                return skipRest(tokens, "drop " + kind, List.of());
            }
        }
        if (tokens.accept("comment", "on")) {
            return CommentParser.comment(tokens);
        } else if (tokens.atAny("grant", "revoke")) {
            return privileges(tokens);
        } else if (tokens.accept("cluster")) {
            return cluster(tokens);
        } else if (tokens.accept("reindex")) {
            return reindex(tokens);
        } else if (tokens.atAny("create", "alter", "drop") && tokens.peek(1).is("policy")) {
            return policy(tokens);
        } else if (tokens.accept("create", "cast")) {
            return CastParser.create(tokens);
        } else if (tokens.accept("drop", "cast")) {
            return CastParser.drop(tokens);
        } else if (tokens.accept("drop", "extension")) {
            boolean ifExists = tokens.accept("if", "exists");
            List<String> names = tokens.list(tokens::name);
            tokens.cascade();
            return new AnnotationSyntax.DropExtensions(names, ifExists);
        } else if (tokens.accept("analyze") || tokens.accept("analyse")) {
            return analyze(tokens);
        } else if (tokens.accept("create", "extension")) {
            boolean ifNotExists = tokens.accept("if", "not", "exists");
            if (tokens.atName() && !Extensions.VERSIONS.containsKey(tokens.peek().text())) {
                throw tokens.unsupported("extension \"" + tokens.peek().text() + "\"");
            }
            String name = tokens.name();
            String schema = null;
            while (!tokens.atStatementEnd()) {
                if (tokens.next().is("schema") && tokens.atName()) {
                    schema = tokens.name();
                }
            }
            return new AnnotationSyntax.CreateExtension(name, schema, ifNotExists);
        } else if (tokens.accept("create", "or", "replace", "procedural", "language", "plpgsql")
                || tokens.accept("create", "or", "replace", "language", "plpgsql")) {
            return new SchemaSyntax.NoOp("CREATE LANGUAGE", List.of());
        } else if (tokens.at("select", "*", "from", "pg_catalog", ".")
                && STATISTICS_FUNCTIONS.stream().anyMatch(tokens.peek(5)::is)) {
            return skipRest(tokens, "analyze", List.of());
        } else if (atChangeOfOwner(tokens)) {
            String tag = tokens.next().text() + " " + tokens.peek().text();
            SignatureParser.acceptRequired(tokens);
            return skipRest(tokens, tag, List.of());
        }
        return null;
    }

    /** Takes an action of ALTER TABLE, INDEX or SEQUENCE if it is one of these. */
    static boolean acceptAction(Tokens tokens) {
        if (tokens.accept("owner", "to")
                || tokens.accept("cluster", "on")
                || tokens.accept("set", "tablespace")
                || tokens.accept("set", "access", "method")
                || tokens.accept("replica", "identity", "using", "index")
                || tokens.accept("replica", "identity")) {
            tokens.label();
            return true;
        }
        return tokens.accept("set", "logged")
                || tokens.accept("enable", "row", "level", "security")
                || tokens.accept("disable", "row", "level", "security")
                || tokens.accept("force", "row", "level", "security")
                || tokens.accept("no", "force", "row", "level", "security")
                || tokens.accept("set", "unlogged")
                || tokens.accept("set", "without", "oids")
                || tokens.accept("set", "without", "cluster")
                || acceptParameters(tokens);
    }

    static boolean acceptColumnAction(Tokens tokens) {
        if (tokens.accept("set", "statistics")) {
            if (!tokens.accept("default")) {
                tokens.integer();
            }
            return true;
        } else if (tokens.accept("set", "storage") || tokens.accept("set", "compression")) {
            tokens.label();
            return true;
        }
        return acceptParameters(tokens);
    }

    /** Takes the storage parameters and the tablespace of a table or an index. */
    static void skipStorage(Tokens tokens) {
        if (tokens.at("with", "(")) {
            tokens.next();
            storageParameters(tokens);
        }
        tokens.accept("without", "oids");
        if (tokens.accept("tablespace") || tokens.accept("using", "index", "tablespace")) {
            tokens.name();
        }
    }

    static void skipParameters(Tokens tokens) {
        tokens.expect("(");
        while (!tokens.at(")") && !tokens.atStatementEnd()) {
            tokens.next();
        }
        tokens.expect(")");
    }

    private static boolean acceptParameters(Tokens tokens) {
        boolean present = tokens.at("set", "(") || tokens.at("reset", "(");
        if (present && tokens.next().is("set")) {
            storageParameters(tokens);
        } else if (present) {
            skipParameters(tokens);
        }
        return present;
    }

    /** Relations have their own parser, which also checks that they exist. */
    private static boolean atChangeOfOwner(Tokens tokens) {
        if (!tokens.at("alter")
                || Stream.of("table", "index", "sequence", "view").anyMatch(tokens.peek(1)::is)) {
            return false;
        }
        for (int i = 2;
                !tokens.peek(i).is(";")
                        && tokens.peek(i).kind() != Token.Kind.END
                        && !tokens.peek(i).is("rename");
                i++) {
            if (tokens.peek(i).is("owner") && tokens.peek(i + 1).is("to")) {
                return true;
            }
        }
        return false;
    }

    static void acceptConcurrently(Tokens tokens, String statement) {
        if (tokens.accept("concurrently")) {
            tokens.require(new Requirement.OutsideTransaction(statement + " CONCURRENTLY"));
        }
    }

    private static void storageParameters(Tokens tokens) {
        for (int i = 1; !tokens.peek(i).is(")") && tokens.peek(i).kind() != Token.Kind.END; i++) {
            Token before = tokens.peek(i - 1);
            if ((before.is("(") || before.is(",") || before.is("."))
                    && !tokens.peek(i + 1).is(".")) {
                tokens.require(new Requirement.StorageParameter(tokens.peek(i).text()));
            }
        }
        skipParameters(tokens);
    }

    /** GRANT or REVOKE. */
    private static Statement privileges(Tokens tokens) {
        String verb = tokens.next().text();
        if (tokens.atStatementEnd()) {
            throw tokens.unexpected();
        }
        while (!tokens.atStatementEnd()) {
            if (!tokens.next().is("on")) {
                continue;
            }
            SignatureParser.acceptRequired(tokens);
            if (tokens.accept("schema")
                    || tokens.accept("all", tokens.peek(1).text(), "in", "schema")) {
                tokens.list(tokens::label)
                        .forEach(name -> tokens.require(new Requirement.Schema(name)));
            } else if (tokens.accept("table")
                    || tokens.accept("sequence")
                    || (tokens.atName()
                            && Stream.of("to", "from", ",", ".").anyMatch(tokens.peek(1)::is))) {
                tokens.list(tokens::qualifiedName)
                        .forEach(name -> tokens.require(new Requirement.Relation(name)));
            }
        }
        return new SchemaSyntax.NoOp(verb.toUpperCase(Locale.ROOT), List.of());
    }

    private static Statement cluster(Tokens tokens) {
        if (!tokens.accept("verbose") && tokens.at("(")) {
            skipParameters(tokens);
        }
        if (tokens.atStatementEnd()) {
            tokens.require(new Requirement.OutsideTransaction("CLUSTER"));
            return new SchemaSyntax.NoOp("CLUSTER", List.of());
        }
        Name table = tokens.qualifiedName();
        if (tokens.accept("on")) {
            table = tokens.qualifiedName();
        } else if (tokens.accept("using")) {
            tokens.name();
        }
        return new SchemaSyntax.NoOp("CLUSTER", List.of(table));
    }

    private static Statement reindex(Tokens tokens) {
        if (tokens.at("(")) {
            skipParameters(tokens);
        }
        if (!tokens.atAny("index", "table", "schema", "database", "system")) {
            throw tokens.unexpected();
        }
        String kind = tokens.next().text();
        acceptConcurrently(tokens, "REINDEX");
        if (kind.equals("index") || kind.equals("table")) {
            return new SchemaSyntax.NoOp("REINDEX", List.of(tokens.qualifiedName()));
        }
        tokens.require(
                new Requirement.OutsideTransaction("REINDEX " + kind.toUpperCase(Locale.ROOT)));
        if (kind.equals("schema")) {
            tokens.require(new Requirement.Schema(tokens.name()));
        } else if (tokens.atName()) {
            tokens.name();
        }
        return new SchemaSyntax.NoOp("REINDEX", List.of());
    }

    /** There are no roles, and a policy does not bind the owner of the database. */
    private static Statement policy(Tokens tokens) {
        String tag = tokens.next().text() + " " + tokens.next().text();
        boolean ifExists = tokens.accept("if", "exists");
        tokens.name();
        tokens.expect("on");
        Name table = tokens.qualifiedName();
        while (!tokens.atStatementEnd()) {
            tokens.next();
        }
        return new SchemaSyntax.NoOp(
                tag.toUpperCase(Locale.ROOT), ifExists ? List.of() : List.of(table));
    }

    private static Statement analyze(Tokens tokens) {
        if (!tokens.accept("verbose") && tokens.at("(")) {
            skipParameters(tokens);
        }
        return new SchemaSyntax.NoOp(
                "ANALYZE",
                tokens.atStatementEnd()
                        ? List.of()
                        : tokens.list(
                                () -> {
                                    Name table = tokens.qualifiedName();
                                    if (tokens.at("(")) {
                                        tokens.nameList();
                                    }
                                    return table;
                                }));
    }

    private static Statement skipRest(Tokens tokens, String tag, List<Name> relations) {
        if (tokens.atStatementEnd()) {
            throw tokens.unexpected();
        }
        while (!tokens.atStatementEnd()) {
            tokens.next();
        }
        return new SchemaSyntax.NoOp(tag.toUpperCase(Locale.ROOT), relations);
    }
}
