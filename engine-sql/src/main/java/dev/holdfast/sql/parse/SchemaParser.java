package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.DdlSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.PartitionSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses CREATE, ALTER and DROP of tables, indexes and sequences. */
final class SchemaParser {
    private static final Set<String> OBJECT_KINDS =
            Set.of(
                    ("access trusted procedural large aggregate cast collation constraint conversion database default domain event extension foreign function global group index language local materialized operator or owned "
                                    + "policy procedure publication recursive role routine rule schema sequence server statistics subscription system tablespace temp temporary text transform trigger type unlogged user view")
                            .split(" ", -1));

    private SchemaParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("create", "table") || tokens.accept("create", "unlogged", "table")) {
            return TableParser.createTable(tokens);
        } else if (tokens.accept("describe")) {
            return new SchemaSyntax.Describe(tokens.qualifiedName());
        } else if (tokens.at("create", "index") || tokens.at("create", "unique")) {
            return IndexParser.createIndex(tokens);
        } else if (tokens.accept("create", "sequence")
                || tokens.accept("create", "unlogged", "sequence")) {
            boolean ifNotExists = tokens.accept("if", "not", "exists");
            return new SchemaSyntax.CreateSequence(
                    tokens.qualifiedName(), ifNotExists, SequenceParser.options(tokens));
        }
        for (SchemaSyntax.Relation kind : SchemaSyntax.Relation.values()) {
            if (tokens.accept(("alter " + kind.word()).split(" ", -1))) {
                return alter(tokens, kind);
            } else if (tokens.accept(("drop " + kind.word()).split(" ", -1))) {
                if (kind == SchemaSyntax.Relation.INDEX) {
                    NoOpParser.acceptConcurrently(tokens, "DROP INDEX");
                }
                boolean ifExists = tokens.accept("if", "exists");
                return new SchemaSyntax.Drop(
                        kind, tokens.list(tokens::qualifiedName), ifExists, tokens.cascade());
            }
        }
        if (tokens.atAny("create", "alter", "drop")) {
            String verb = tokens.next().text();
            tokens.accept("or", "replace");
            String kind =
                    tokens.peek().text()
                            + (tokens.atAny("text", "event", "foreign", "access")
                                    ? " " + tokens.peek(1).text()
                                    : "");
            throw OBJECT_KINDS.contains(tokens.peek().text())
                    ? tokens.unsupported((verb + " " + kind).toUpperCase(Locale.ROOT))
                    : tokens.unexpected();
        }
        return null;
    }

    static DdlSyntax alter(Tokens tokens, SchemaSyntax.Relation kind) {
        boolean ifExists = tokens.accept("if", "exists");
        Name name = ChangeParser.target(tokens);
        PartitionSyntax partition = PartitionParser.alter(tokens, kind, name, ifExists);
        if (partition != null) {
            return partition;
        } else if (tokens.accept("rename", "to")) {
            return new SchemaSyntax.Move(kind, name, ifExists, null, tokens.name());
        } else if (kind != SchemaSyntax.Relation.INDEX && tokens.accept("set", "schema")) {
            return new SchemaSyntax.Move(kind, name, ifExists, tokens.name(), null);
        } else if (kind == SchemaSyntax.Relation.TABLE) {
            return new SchemaSyntax.AlterTable(name, ifExists, AlterParser.actions(tokens));
        } else if (NoOpParser.acceptAction(tokens)) {
            return new SchemaSyntax.NoOp("ALTER " + kind, ifExists ? List.of() : List.of(name));
        } else if (kind == SchemaSyntax.Relation.INDEX && tokens.accept("alter")) {
            tokens.accept("column");
            tokens.integer();
            tokens.expect("set", "statistics");
            tokens.integer();
            return new SchemaSyntax.NoOp("ALTER INDEX", ifExists ? List.of() : List.of(name));
        } else if (kind != SchemaSyntax.Relation.SEQUENCE) {
            throw tokens.unsupported("this form of ALTER " + kind);
        } else if (tokens.atStatementEnd()) {
            throw tokens.unexpected();
        }
        return new SchemaSyntax.AlterSequence(name, ifExists, SequenceParser.options(tokens));
    }
}
