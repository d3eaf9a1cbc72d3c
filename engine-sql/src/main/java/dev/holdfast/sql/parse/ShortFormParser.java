package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Parses the short forms of CREATE TABLE and ALTER TABLE, which refuse what says nothing new. */
final class ShortFormParser {
    /** A rule as written. Only DEFAULT and CHECK have an expression. */
    private record Written(AlterAction.ColumnRule rule, @Nullable Syntax expression) {}

    private ShortFormParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("add", "column")) {
            tokens.expect("to");
            Name table = tokens.qualifiedName();
            tokens.expect(":");
            List<ConstraintSyntax> constraints = new ArrayList<>();
            SchemaSyntax.ColumnSyntax column = column(tokens, constraints);
            return SchemaSyntax.AlterTable.of(
                    table,
                    List.of(new AlterAction.AddColumn(column, List.copyOf(constraints), false)));
        } else if (tokens.accept("add", "constraint")) {
            return change(tokens, true);
        }
        return tokens.accept("drop", "constraint") ? change(tokens, false) : null;
    }

    /** What follows {@code create table NAME with pk}. */
    static SchemaSyntax createTable(Tokens tokens, Name name, boolean ifNotExists) {
        List<ConstraintSyntax> constraints = new ArrayList<>();
        List<SchemaSyntax.ColumnSyntax> columns = tokens.list(() -> column(tokens, constraints));
        for (ConstraintSyntax constraint : constraints) {
            if (constraint.body() instanceof ConstraintSyntax.NotNull notNull) {
                AlterAction.ColumnRule.NOT_NULL.requireNotImpliedByKey(
                        notNull.column(), columns.size());
            } else if (constraint.body() instanceof ConstraintSyntax.Key key) {
                AlterAction.ColumnRule.UNIQUE.requireNotImpliedByKey(
                        key.columns().get(0), columns.size());
            }
        }
        constraints.add(
                0,
                ConstraintSyntax.of(
                        ConstraintSyntax.Key.on(
                                columns.stream().map(SchemaSyntax.ColumnSyntax::name).toList(),
                                true)));
        return new SchemaSyntax.CreateTable(name, ifNotExists, columns, List.copyOf(constraints));
    }

    private static SchemaSyntax.ColumnSyntax column(
            Tokens tokens, List<ConstraintSyntax> constraints) {
        String name = tokens.name();
        TypeName type = tokens.parenthesized(() -> TypeParser.type(tokens));
        Syntax defaultValue = null;
        for (Written written : rules(tokens, true)) {
            if (written.rule == AlterAction.ColumnRule.DEFAULT) {
                defaultValue = written.expression;
            } else {
                constraints.add(constraint(written, name));
            }
        }
        return new SchemaSyntax.ColumnSyntax(
                name, type, defaultValue, ColumnDef.Identity.NONE, null, null);
    }

    private static Statement change(Tokens tokens, boolean adding) {
        List<Written> rules = rules(tokens, adding);
        if (rules.isEmpty()) {
            throw tokens.unexpected()
                    .withHint("Name the rule: not null, unique, default or check.");
        }
        tokens.expect(adding ? "to" : "from");
        List<String> parts = SequenceParser.dottedName(tokens);
        String column = parts.get(parts.size() - 1);
        return SchemaSyntax.AlterTable.of(
                Name.ofTableIn(parts),
                rules.stream()
                        .<AlterAction>map(
                                written ->
                                        adding
                                                ? new AlterAction.AddShort(
                                                        column,
                                                        written.rule,
                                                        action(written, column))
                                                : new AlterAction.DropShort(column, written.rule))
                        .toList());
    }

    private static AlterAction action(Written written, String column) {
        return written.rule == AlterAction.ColumnRule.DEFAULT
                ? new AlterAction.SetDefault(column, written.expression)
                : new AlterAction.AddConstraint(constraint(written, column));
    }

    private static ConstraintSyntax constraint(Written written, String column) {
        return ConstraintSyntax.of(
                switch (written.rule) {
                    case NOT_NULL -> new ConstraintSyntax.NotNull(column);
                    case UNIQUE -> ConstraintSyntax.Key.on(List.of(column), false);
                    default ->
                            new ConstraintSyntax.Check(Objects.requireNonNull(written.expression));
                });
    }

    private static List<Written> rules(Tokens tokens, boolean withExpressions) {
        Map<AlterAction.ColumnRule, Written> rules = new LinkedHashMap<>();
        for (AlterAction.ColumnRule rule = nextRule(tokens);
                rule != null;
                rule = nextRule(tokens)) {
            if (rules.containsKey(rule)) {
                throw tokens.invalid(rule.words() + " is given twice")
                        .withHint(
                                rule == AlterAction.ColumnRule.CHECK
                                        ? "Join the conditions with AND in one check."
                                        : "Give each kind of rule once.");
            }
            Syntax expression =
                    !withExpressions
                            ? null
                            : switch (rule) {
                                case DEFAULT -> ExpressionParser.operand(tokens);
                                case CHECK ->
                                        tokens.parenthesized(
                                                () -> ExpressionParser.expression(tokens));
                                default -> null;
                            };
            rules.put(rule, new Written(rule, expression));
        }
        return List.copyOf(rules.values());
    }

    private static AlterAction.@Nullable ColumnRule nextRule(Tokens tokens) {
        for (AlterAction.ColumnRule rule : AlterAction.ColumnRule.values()) {
            if (tokens.accept(rule.words().split(" ", -1))) {
                return rule;
            }
        }
        return null;
    }
}
