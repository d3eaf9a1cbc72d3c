package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TypeName;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses CREATE, ALTER and DROP. */
final class SchemaParser {
    private static final Set<String> OBJECT_KINDS =
            Set.of(
                    "aggregate",
                    "cast",
                    "collation",
                    "constraint",
                    "database",
                    "default",
                    "domain",
                    "event",
                    "extension",
                    "foreign",
                    "function",
                    "global",
                    "index",
                    "language",
                    "local",
                    "materialized",
                    "operator",
                    "or",
                    "policy",
                    "procedure",
                    "publication",
                    "recursive",
                    "role",
                    "rule",
                    "schema",
                    "sequence",
                    "server",
                    "statistics",
                    "subscription",
                    "tablespace",
                    "temp",
                    "temporary",
                    "text",
                    "trigger",
                    "type",
                    "unlogged",
                    "user",
                    "view");

    private SchemaParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("create", "table")) {
            return TableParser.createTable(tokens);
        } else if (tokens.at("create", "index") || tokens.at("create", "unique")) {
            return createIndex(tokens);
        } else if (tokens.accept("create", "sequence")) {
            boolean ifNotExists = tokens.accept("if", "not", "exists");
            return new SchemaSyntax.CreateSequence(
                    tokens.qualifiedName(), ifNotExists, sequenceOptions(tokens));
        } else if (tokens.accept("alter", "table")) {
            return alterTable(tokens);
        } else if (tokens.accept("drop", "table")) {
            boolean ifExists = tokens.accept("if", "exists");
            return new SchemaSyntax.DropTable(
                    tokens.list(tokens::qualifiedName),
                    ifExists,
                    !tokens.accept("restrict") && tokens.accept("cascade"));
        } else if (tokens.atAny("create", "alter", "drop")) {
            String verb = tokens.next().text();
            throw OBJECT_KINDS.contains(tokens.peek().text())
                    ? tokens.unsupported(
                            (verb + " " + tokens.peek().text()).toUpperCase(Locale.ROOT))
                    : tokens.unexpected();
        }
        return null;
    }

    static SchemaSyntax.SequenceOptions sequenceOptions(Tokens tokens) {
        Map<String, Long> numbers = new HashMap<>();
        TypeName type = null;
        boolean cycle = false;
        while (!tokens.atStatementEnd() && !tokens.at(")")) {
            if (tokens.accept("as")) {
                type = TypeParser.type(tokens);
            } else if (tokens.accept("cycle")) {
                cycle = true;
            } else if (tokens.atAny("start", "increment", "minvalue", "maxvalue", "cache")) {
                String option = tokens.next().text();
                tokens.accept(option.equals("start") ? "with" : "by");
                if (numbers.put(option, tokens.integer()) != null) {
                    throw tokens.invalid("conflicting or redundant options");
                }
            } else if (!tokens.accept("no", "minvalue") && !tokens.accept("no", "maxvalue")) {
                tokens.expect("no", "cycle");
            }
        }
        return new SchemaSyntax.SequenceOptions(
                type,
                numbers.get("start"),
                numbers.get("increment"),
                numbers.get("minvalue"),
                numbers.get("maxvalue"),
                cycle);
    }

    private static SchemaSyntax createIndex(Tokens tokens) {
        tokens.expect("create");
        boolean unique = tokens.accept("unique");
        tokens.expect("index");
        boolean ifNotExists = tokens.accept("if", "not", "exists");
        String name = tokens.at("on") ? null : tokens.name();
        tokens.expect("on");
        tokens.accept("only");
        Name table = tokens.qualifiedName();
        tokens.accept("using", "btree");
        List<String> columns = tokens.nameList();
        boolean nullsNotDistinct = ConstraintParser.nullsNotDistinct(tokens);
        tokens.refuse("where");
        return new SchemaSyntax.CreateIndex(
                name, ifNotExists, table, columns, unique, nullsNotDistinct);
    }

    private static SchemaSyntax alterTable(Tokens tokens) {
        tokens.accept("only");
        Name table = tokens.qualifiedName();
        if (!tokens.accept("add") || !ConstraintParser.atTableConstraint(tokens)) {
            throw tokens.unsupported("this form of ALTER TABLE");
        }
        return new SchemaSyntax.AddConstraint(table, ConstraintParser.tableConstraint(tokens));
    }
}
