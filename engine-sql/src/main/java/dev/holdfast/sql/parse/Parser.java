package dev.holdfast.sql.parse;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.TypeName;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Parses SQL text by handing each statement to the parser of its family. */
public final class Parser {
    /** The statements of a text, and the number of parameters that they share. */
    public record Parsed(
            List<Statement> statements, int parameterCount, List<List<Requirement>> requirements) {}

    /**
     * The first words of PostgreSQL's statements. One that no family takes is unsupported, not
     * wrong.
     */
    private static final Set<String> KNOWN_COMMANDS =
            Set.of(
                    "alter",
                    "analyze",
                    "call",
                    "checkpoint",
                    "close",
                    "cluster",
                    "comment",
                    "copy",
                    "create",
                    "deallocate",
                    "declare",
                    "delete",
                    "discard",
                    "do",
                    "drop",
                    "execute",
                    "explain",
                    "fetch",
                    "grant",
                    "import",
                    "listen",
                    "load",
                    "lock",
                    "merge",
                    "move",
                    "notify",
                    "prepare",
                    "reassign",
                    "refresh",
                    "reindex",
                    "release",
                    "reset",
                    "revoke",
                    "savepoint",
                    "security",
                    "set",
                    "show",
                    "table",
                    "truncate",
                    "unlisten",
                    "update",
                    "vacuum",
                    "with");

    /** Each takes nothing and returns null unless the next statement is of its family. */
    private static final List<Function<Tokens, @Nullable Statement>> FAMILIES =
            List.of(
                    AssertionParser::statement,
                    AlterParser::dryRun,
                    ExplainParser::statement,
                    UserTypeParser::statement,
                    NoOpParser::statement,
                    ShortFormParser::statement,
                    ChangeParser::statement,
                    QueryParser::statement,
                    CopyParser::statement,
                    TransactionParser::statement,
                    MaintenanceParser::statement,
                    RoutineParser::statement,
                    TriggerParser::statement,
                    ObjectParser::statement,
                    SchemaParser::statement);

    private Parser() {}

    /** With {@code questionMarks}, {@code ?} is a parameter, as in JDBC. */
    public static Parsed parse(String sql, boolean questionMarks) {
        Tokens tokens = new Tokens(sql, questionMarks);
        List<Statement> statements = new ArrayList<>();
        List<List<Requirement>> requirements = new ArrayList<>();
        while (tokens.peek().kind() != Token.Kind.END) {
            if (!tokens.accept(";")) {
                statements.add(statement(tokens));
                requirements.add(tokens.takeRequirements());
                if (!tokens.atStatementEnd()) {
                    throw tokens.unexpected();
                }
            }
        }
        return new Parsed(List.copyOf(statements), tokens.parameterCount(), requirements);
    }

    /**
     * Whether a text starts as one of PostgreSQL's statements that neither read nor change rows.
     */
    public static boolean isUtility(String sql) {
        Tokens tokens = new Tokens(sql, false);
        return KNOWN_COMMANDS.stream().anyMatch(tokens::at)
                && !tokens.atAny("with", "update", "delete", "merge");
    }

    /** Parses a name that is given as a string, as in {@code nextval('s')}. */
    public static Name parseName(String text) {
        Tokens tokens = new Tokens(text, false);
        Name name =
                tokens.peek(1).is(".") ? tokens.qualifiedName() : new Name(null, tokens.label());
        if (tokens.peek().kind() != Token.Kind.END) {
            throw SqlState.INVALID_NAME.error("invalid name syntax: \"" + text + "\"");
        }
        return name;
    }

    /** Parses a type that is given as a string, as in JDBC's {@code createArrayOf}. */
    public static TypeName parseType(String text) {
        Tokens tokens = new Tokens(text, false);
        TypeName type = TypeParser.type(tokens);
        if (tokens.peek().kind() != Token.Kind.END) {
            throw tokens.unexpected();
        }
        return type;
    }

    /** Parses the stored text of a condition. */
    public static Syntax parseExpression(String text) {
        return ExpressionParser.expression(new Tokens(text, false));
    }

    static Statement statement(Tokens tokens) {
        for (Function<Tokens, @Nullable Statement> family : FAMILIES) {
            Statement statement = family.apply(tokens);
            if (statement != null) {
                return statement;
            }
        }
        if (tokens.atAny("prepare", "execute", "deallocate")) {
            return PrepareParser.statement(tokens);
        } else if (tokens.accept("lock")) {
            return TransactionParser.lock(tokens);
        } else if (tokens.atAny("declare", "fetch", "move", "close", "discard", "unlisten")) {
            return SessionParser.statement(tokens);
        }
        Token first = tokens.peek();
        throw first.kind() == Token.Kind.WORD && KNOWN_COMMANDS.contains(first.text())
                ? tokens.unsupported(first.text().toUpperCase(Locale.ROOT))
                : tokens.unexpected();
    }
}
