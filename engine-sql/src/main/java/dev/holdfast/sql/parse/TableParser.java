package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.PartitionSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;

/** Parses CREATE TABLE and the definitions of columns. */
final class TableParser {
    private TableParser() {}

    static SchemaSyntax createTable(Tokens tokens) {
        boolean ifNotExists = tokens.accept("if", "not", "exists");
        Name name = tokens.qualifiedName();
        if (tokens.accept("with", "pk")) {
            return ShortFormParser.createTable(tokens, name, ifNotExists);
        }
        List<SchemaSyntax.ColumnSyntax> columns = new ArrayList<>();
        List<ConstraintSyntax> constraints = new ArrayList<>();
        List<SchemaSyntax.Like> likes = new ArrayList<>();
        PartitionSyntax.Of partitionOf =
                tokens.accept("partition", "of") ? PartitionParser.of(tokens, constraints) : null;
        if (partitionOf == null) {
            List.of("as", "of").forEach(tokens::refuse);
            tokens.expect("(");
            for (boolean more = !tokens.at(")"); more; more = tokens.accept(",")) {
                if (tokens.accept("like")) {
                    likes.add(like(tokens, columns.size()));
                } else if (ConstraintParser.atTableConstraint(tokens)) {
                    constraints.add(ConstraintParser.tableConstraint(tokens));
                } else {
                    columns.add(column(tokens, constraints));
                }
            }
            tokens.expect(")");
        }
        tokens.refuse("inherits");
        PartitionSyntax.Key partitionKey =
                tokens.accept("partition", "by") ? PartitionParser.key(tokens) : null;
        tokens.accept("using", "heap");
        NoOpParser.skipStorage(tokens);
        return new SchemaSyntax.CreateTable(
                name,
                ifNotExists,
                List.copyOf(columns),
                List.copyOf(constraints),
                List.copyOf(likes),
                partitionOf,
                partitionKey);
    }

    private static SchemaSyntax.Like like(Tokens tokens, int position) {
        Name source = tokens.qualifiedName();
        Set<SchemaSyntax.LikeOption> including = EnumSet.noneOf(SchemaSyntax.LikeOption.class);
        while (tokens.atAny("including", "excluding")) {
            boolean includes = tokens.next().is("including");
            List<SchemaSyntax.LikeOption> named =
                    Stream.of(SchemaSyntax.LikeOption.values())
                            .filter(
                                    option ->
                                            tokens.atAny(
                                                    "all", option.name().toLowerCase(Locale.ROOT)))
                            .toList();
            if (named.isEmpty()) {
                throw tokens.unexpected();
            }
            tokens.next();
            named.forEach(includes ? including::add : including::remove);
        }
        return new SchemaSyntax.Like(position, source, Set.copyOf(including));
    }

    /** Parses a column, and adds its constraints to {@code constraints}. */
    static SchemaSyntax.ColumnSyntax column(Tokens tokens, List<ConstraintSyntax> constraints) {
        String name = tokens.name();
        TypeName type = TypeParser.type(tokens);
        Syntax defaultValue = null;
        ColumnDef.Identity identity = ColumnDef.Identity.NONE;
        SchemaSyntax.SequenceOptions sequence = null;
        Syntax generation = null;
        boolean nullable = false;
        boolean virtual = false;
        while (!tokens.atAny(",", ")") && !tokens.atStatementEnd()) {
            String constraintName = tokens.accept("constraint") ? tokens.name() : null;
            if (tokens.atAny("default", "generated")
                    && (defaultValue != null || sequence != null || generation != null)) {
                throw tokens.invalid(
                        "multiple default values specified for column \"" + name + "\"");
            } else if (tokens.accept("default")) {
                defaultValue = ExpressionParser.operand(tokens);
            } else if (tokens.at("generated", "always", "as", "(")) {
                generation = generation(tokens);
                virtual = tokens.accept("virtual") || !tokens.accept("stored");
            } else if (tokens.accept("generated")) {
                identity = identity(tokens);
                sequence = SequenceParser.identityOptions(tokens);
            } else if (tokens.accept("storage") || tokens.accept("compression")) {
                tokens.label();
            } else if (tokens.accept("null")) {
                nullable = true;
            } else if (!acceptCollation(tokens)) {
                constraints.add(ConstraintParser.columnConstraint(tokens, constraintName, name));
            }
        }
        if (nullable
                && (sequence != null
                        || constraints.stream()
                                .anyMatch(
                                        constraint ->
                                                constraint
                                                        .body()
                                                        .equals(
                                                                new ConstraintSyntax.NotNull(
                                                                        name))))) {
            throw tokens.invalid(
                    "conflicting NULL/NOT NULL declarations for column \"" + name + "\"");
        }
        return new SchemaSyntax.ColumnSyntax(
                name, type, defaultValue, identity, sequence, generation, virtual);
    }

    private static Syntax generation(Tokens tokens) {
        tokens.expect("generated", "always", "as");
        return tokens.parenthesized(() -> ExpressionParser.expression(tokens));
    }

    /** What follows GENERATED. */
    static ColumnDef.Identity identity(Tokens tokens) {
        ColumnDef.Identity kind = generatedWhen(tokens);
        if (kind != ColumnDef.Identity.ALWAYS && tokens.at("as", "(")) {
            throw tokens.invalid("for a generated column, GENERATED ALWAYS must be specified");
        }
        tokens.expect("as", "identity");
        return kind;
    }

    static ColumnDef.Identity generatedWhen(Tokens tokens) {
        if (tokens.accept("always")) {
            return ColumnDef.Identity.ALWAYS;
        }
        tokens.expect("by", "default");
        return ColumnDef.Identity.BY_DEFAULT;
    }

    /** Takes a COLLATE clause that asks for the order of code points, which all text has here. */
    static boolean acceptCollation(Tokens tokens) {
        if (!tokens.accept("collate")) {
            return false;
        }
        String collation = tokens.qualifiedName().name();
        if (!Set.of("C", "POSIX", "default", "ucs_basic", "pg_c_utf8").contains(collation)) {
            throw tokens.unsupported("collation \"" + collation + "\"");
        }
        return true;
    }
}
