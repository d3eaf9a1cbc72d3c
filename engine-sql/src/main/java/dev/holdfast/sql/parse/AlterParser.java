package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.ColumnDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.AlterAction;
import dev.holdfast.sql.ast.ConstraintSyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Parses the actions of ALTER TABLE. */
final class AlterParser {
    private static final Set<String> UNSUPPORTED =
            Set.of(
                    "disable", "enable", "force", "inherit", "no", "not", "of", "options", "merge",
                    "split");

    private AlterParser() {}

    /** Takes EXPLAIN of a statement that stored rows can stand in the way of. */
    static @Nullable Statement dryRun(Tokens tokens) {
        if (!tokens.at("explain", "add")
                && !tokens.at("explain", "drop", "constraint")
                && !tokens.at("explain", "alter", "table")
                && !tokens.at("explain", "alter", "domain")
                && !tokens.at("explain", "create", "unique")) {
            return null;
        }
        tokens.next();
        Statement change = Parser.statement(tokens);
        if (change instanceof SchemaSyntax.Move) {
            throw tokens.unsupported("EXPLAIN of a change of name or schema");
        }
        return new SchemaSyntax.ExplainDdl(change);
    }

    static List<AlterAction> actions(Tokens tokens) {
        if (tokens.accept("rename")) {
            boolean constraint = !tokens.accept("column") && tokens.accept("constraint");
            String name = tokens.name();
            tokens.expect("to");
            return List.of(
                    constraint
                            ? new AlterAction.RenameConstraint(name, tokens.name())
                            : new AlterAction.RenameColumn(name, tokens.name()));
        }
        List<AlterAction> actions = new ArrayList<>();
        do {
            if (!NoOpParser.acceptAction(tokens)) {
                actions.add(action(tokens));
            }
        } while (tokens.accept(","));
        return List.copyOf(actions);
    }

    private static AlterAction action(Tokens tokens) {
        if (tokens.accept("add")) {
            return add(tokens);
        } else if (tokens.accept("drop")) {
            boolean constraint = !tokens.accept("column") && tokens.accept("constraint");
            boolean ifExists = tokens.accept("if", "exists");
            String name = tokens.name();
            boolean cascade = tokens.cascade();
            return constraint
                    ? new AlterAction.DropConstraint(name, ifExists, cascade)
                    : new AlterAction.DropColumn(name, ifExists, cascade);
        } else if (tokens.accept("enable", "trigger", "all")) {
            return new AlterAction.EnableAllTriggers(true);
        } else if (tokens.accept("disable", "trigger", "all")) {
            return new AlterAction.EnableAllTriggers(false);
        } else if (tokens.accept("validate", "constraint")) {
            return new AlterAction.ValidateConstraint(tokens.name());
        } else if (tokens.accept("alter", "constraint")) {
            return alterConstraint(tokens, tokens.name());
        } else if (tokens.accept("alter")) {
            tokens.accept("column");
            return alterColumn(tokens, tokens.name());
        }
        throw tokens.peek().kind() == Token.Kind.WORD && UNSUPPORTED.contains(tokens.peek().text())
                ? tokens.unsupported(
                        ("ALTER TABLE ... " + tokens.peek().text() + " " + tokens.peek(1).text())
                                .strip()
                                .toUpperCase(Locale.ROOT))
                : tokens.unexpected();
    }

    private static AlterAction add(Tokens tokens) {
        if (!tokens.accept("column") && ConstraintParser.atTableConstraint(tokens)) {
            return new AlterAction.AddConstraint(ConstraintParser.tableConstraint(tokens));
        }
        boolean ifNotExists = tokens.accept("if", "not", "exists");
        List<ConstraintSyntax> constraints = new ArrayList<>();
        SchemaSyntax.ColumnSyntax column = TableParser.column(tokens, constraints);
        return new AlterAction.AddColumn(column, List.copyOf(constraints), ifNotExists);
    }

    private static AlterAction alterConstraint(Tokens tokens, String name) {
        ConstraintAttributes attributes = new ConstraintAttributes(tokens, false);
        if (attributes.notValid()) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "constraints cannot be altered to be NOT VALID");
        }
        return new AlterAction.AlterConstraint(name, attributes.timing(), attributes.enforced());
    }

    private static AlterAction alterColumn(Tokens tokens, String column) {
        if (tokens.accept("set", "expression", "as")) {
            return new AlterAction.SetExpression(
                    column, tokens.parenthesized(() -> ExpressionParser.expression(tokens)));
        } else if (tokens.accept("drop", "expression")) {
            return new AlterAction.DropExpression(column, tokens.accept("if", "exists"));
        } else if (tokens.accept("type") || tokens.accept("set", "data", "type")) {
            TypeName type = TypeParser.type(tokens);
            TableParser.acceptCollation(tokens);
            return new AlterAction.SetType(
                    column,
                    type,
                    tokens.accept("using") ? ExpressionParser.expression(tokens) : null);
        } else if (tokens.accept("set", "default")) {
            return new AlterAction.SetDefault(column, ExpressionParser.expression(tokens));
        } else if (tokens.accept("drop", "default")) {
            return new AlterAction.SetDefault(column, null);
        } else if (tokens.accept("set", "not", "null")) {
            return new AlterAction.SetNotNull(column);
        } else if (tokens.accept("drop", "not", "null")) {
            return new AlterAction.DropNotNull(column);
        } else if (tokens.accept("add", "generated")) {
            return new AlterAction.AddIdentity(
                    column, TableParser.identity(tokens), SequenceParser.identityOptions(tokens));
        } else if (tokens.accept("drop", "identity")) {
            return new AlterAction.DropIdentity(column, tokens.accept("if", "exists"));
        } else if (NoOpParser.acceptColumnAction(tokens)) {
            return new AlterAction.SetStorageOption(column);
        }
        return setIdentity(tokens, column);
    }

    private static AlterAction setIdentity(Tokens tokens, String column) {
        SequenceParser options = new SequenceParser(tokens);
        ColumnDef.Identity kind = null;
        do {
            if (!tokens.at("restart")) {
                tokens.expect("set");
            }
            if (tokens.accept("generated")) {
                kind = TableParser.generatedWhen(tokens);
            } else {
                options.option();
            }
        } while (tokens.atAny("set", "restart"));
        return new AlterAction.SetIdentity(column, kind, options.result());
    }
}
