package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.lex.Token;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Parses the statements and clauses that carry no rule: owners, privileges, comments and tuning.
 */
final class NoOpParser {
    /** Those that add nothing which is not built in, or nothing until it is used. */
    private static final Set<String> EXTENSIONS =
            Set.of(
                    "btree_gin",
                    "btree_gist",
                    "pg_stat_statements",
                    "pg_trgm",
                    "pgcrypto",
                    "plpgsql",
                    "uuid-ossp");

    private static final List<List<String>> SKIPPED =
            List.of(
                    List.of("grant"),
                    List.of("revoke"),
                    List.of("alter", "default", "privileges"),
                    List.of("create", "statistics"),
                    List.of("alter", "statistics"));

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
        if (tokens.accept("comment", "on")) {
            return comment(tokens);
        } else if (tokens.accept("analyze") || tokens.accept("analyse")) {
            return analyze(tokens);
        } else if (tokens.accept("create", "extension")) {
            tokens.accept("if", "not", "exists");
            if (tokens.atName() && !EXTENSIONS.contains(tokens.peek().text())) {
                throw tokens.unsupported("extension \"" + tokens.peek().text() + "\"");
            }
            return skipRest(tokens, "create extension", List.of());
        } else if (tokens.accept("create", "or", "replace", "procedural", "language", "plpgsql")) {
            return new SchemaSyntax.NoOp("CREATE LANGUAGE", List.of());
        } else if (tokens.at("select", "*", "from", "pg_catalog", ".")
                && STATISTICS_FUNCTIONS.stream().anyMatch(tokens.peek(5)::is)) {
            return skipRest(tokens, "analyze", List.of());
        } else if (atChangeOfOwner(tokens)) {
            return skipRest(tokens, tokens.next().text() + " " + tokens.next().text(), List.of());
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
            skipParameters(tokens);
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
        if (present) {
            tokens.next();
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

    private static Statement comment(Tokens tokens) {
        List<Name> relations = List.of();
        if (tokens.accept("table")
                || tokens.accept("index")
                || tokens.accept("sequence")
                || tokens.accept("view")) {
            relations = List.of(tokens.qualifiedName());
        } else if (tokens.accept("column")) {
            relations = List.of(Name.ofTableIn(SequenceParser.dottedName(tokens)));
        }
        while (!tokens.at("is") && !tokens.atStatementEnd()) {
            tokens.next();
        }
        tokens.expect("is");
        if (!tokens.accept("null")) {
            tokens.string();
        }
        return new SchemaSyntax.NoOp("COMMENT", relations);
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
