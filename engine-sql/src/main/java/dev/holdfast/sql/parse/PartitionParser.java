package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.PartitionKey;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.PartitionSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Syntax;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Parses the clauses and statements about partitions. */
final class PartitionParser {
    private PartitionParser() {}

    /** What follows PARTITION BY. */
    static PartitionSyntax.Key key(Tokens tokens) {
        String word = tokens.name();
        for (PartitionKey.Strategy strategy : PartitionKey.Strategy.values()) {
            if (strategy.name().equalsIgnoreCase(word)) {
                return new PartitionSyntax.Key(
                        strategy, tokens.parenthesized(() -> tokens.list(() -> term(tokens))));
            }
        }
        throw SqlState.INVALID_PARAMETER_VALUE.error(
                "unrecognized partitioning strategy \"" + word + "\"");
    }

    private static Syntax term(Tokens tokens) {
        boolean column = tokens.atName() && !tokens.peek(1).is("(") && !tokens.peek(1).is(".");
        Syntax value =
                column
                        ? new Syntax.Reference(List.of(), tokens.name())
                        : PrimaryParser.primary(tokens);
        TableParser.acceptCollation(tokens);
        if (tokens.atName()) {
            throw tokens.unsupported("an operator class in a partition key");
        }
        return value;
    }

    /** What follows PARTITION OF. Its constraints are added to {@code constraints}. */
    static PartitionSyntax.Of of(Tokens tokens, List<ConstraintSyntax> constraints) {
        Name parent = tokens.qualifiedName();
        List<AlterAction.SetDefault> columns = new ArrayList<>();
        if (tokens.accept("(")) {
            do {
                if (ConstraintParser.atTableConstraint(tokens)) {
                    constraints.add(ConstraintParser.tableConstraint(tokens));
                } else {
                    columns.add(columnOptions(tokens, constraints));
                }
            } while (tokens.accept(","));
            tokens.expect(")");
        }
        return new PartitionSyntax.Of(parent, List.copyOf(columns), bound(tokens));
    }

    private static AlterAction.SetDefault columnOptions(
            Tokens tokens, List<ConstraintSyntax> constraints) {
        String column = tokens.name();
        tokens.accept("with", "options");
        Syntax value = null;
        while (!tokens.atAny(",", ")")) {
            String name = tokens.accept("constraint") ? tokens.name() : null;
            if (tokens.at("generated")) {
                throw tokens.unsupported("a partition's own identity or generation expression");
            } else if (value == null && tokens.accept("default")) {
                value = ExpressionParser.operand(tokens);
            } else if (!tokens.accept("null") && !TableParser.acceptCollation(tokens)) {
                constraints.add(ConstraintParser.columnConstraint(tokens, name, column));
            }
        }
        return new AlterAction.SetDefault(column, value);
    }

    /** Takes ATTACH PARTITION or DETACH PARTITION, after the name in an ALTER. */
    static @Nullable PartitionSyntax alter(
            Tokens tokens, SchemaSyntax.Relation kind, Name name, boolean ifExists) {
        if (kind == SchemaSyntax.Relation.INDEX && tokens.accept("attach", "partition")) {
            return new PartitionSyntax.AttachIndex(name, tokens.qualifiedName());
        } else if (kind != SchemaSyntax.Relation.TABLE) {
            return null;
        } else if (tokens.accept("attach", "partition")) {
            return new PartitionSyntax.Attach(
                    name, ifExists, tokens.qualifiedName(), bound(tokens));
        } else if (!tokens.accept("detach", "partition")) {
            return null;
        }
        Name partition = tokens.qualifiedName();
        if (tokens.at("finalize")) {
            throw SqlState.OBJECT_NOT_IN_PREREQUISITE_STATE
                    .error("cannot complete detaching partition \"" + partition.name() + "\"")
                    .withDetail("There's no pending concurrent detach.");
        }
        boolean concurrently = tokens.at("concurrently");
        NoOpParser.acceptConcurrently(tokens, "ALTER TABLE ... DETACH");
        return new PartitionSyntax.Detach(name, ifExists, partition, concurrently);
    }

    private static PartitionSyntax.Bound bound(Tokens tokens) {
        if (tokens.accept("default")) {
            return new PartitionSyntax.Bound(null, List.of(), List.of(), 0, 0);
        }
        tokens.expect("for", "values");
        if (tokens.accept("in")) {
            return new PartitionSyntax.Bound(
                    PartitionKey.Strategy.LIST, values(tokens), List.of(), 0, 0);
        } else if (tokens.accept("from")) {
            List<Syntax> from = values(tokens);
            tokens.expect("to");
            return new PartitionSyntax.Bound(
                    PartitionKey.Strategy.RANGE, from, values(tokens), 0, 0);
        }
        tokens.expect("with", "(");
        Map<String, Integer> numbers = new HashMap<>();
        do {
            if (!tokens.atAny("modulus", "remainder")) {
                throw tokens.unexpected();
            }
            String word = tokens.next().text();
            if (tokens.at("-")) {
                throw tokens.unexpected();
            } else if (numbers.put(word, tokens.typeModifier()) != null) {
                throw SqlState.DUPLICATE_OBJECT.error(
                        word + " for hash partition provided more than once");
            }
        } while (tokens.accept(","));
        tokens.expect(")");
        Integer modulus = numbers.get("modulus");
        Integer remainder = numbers.get("remainder");
        if (modulus == null || remainder == null) {
            throw tokens.invalid(
                    (modulus == null ? "modulus" : "remainder")
                            + " for hash partition must be specified");
        }
        return new PartitionSyntax.Bound(
                PartitionKey.Strategy.HASH, List.of(), List.of(), modulus, remainder);
    }

    private static List<Syntax> values(Tokens tokens) {
        return tokens.parenthesized(() -> ExpressionParser.list(tokens));
    }
}
