package dev.holdfast.sql.parse;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.AssertionSyntax;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.lex.Token;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Parses CREATE ASSERTION, its EXPLAIN, and DROP ASSERTION. */
final class AssertionParser {
    private AssertionParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("drop", "assertion")) {
            boolean ifExists = tokens.accept("if", "exists");
            List<Name> names = tokens.list(tokens::qualifiedName);
            // Nothing depends on an assertion but its own indexes.
            tokens.cascade();
            return new AssertionSyntax.Drop(names, ifExists);
        }
        boolean explain = tokens.accept("explain", "create", "assertion");
        if (!explain && !tokens.accept("create", "assertion")) {
            return null;
        }
        Name name = tokens.qualifiedName();
        tokens.expect("check", "(");
        int start = tokens.peek().start();
        int[] query = queryOfNotExists(tokens);
        boolean notExists =
                ExpressionParser.expression(tokens) instanceof Syntax.Not not
                        && not.operand() instanceof Syntax.Exists
                        && query != null;
        String condition = tokens.textFrom(start);
        tokens.expect(")");
        if (tokens.parameterCount() > 0) {
            throw SqlState.UNDEFINED_PARAMETER.error("an assertion cannot have parameters");
        }
        return new AssertionSyntax.Create(
                name,
                notExists && query != null
                        ? condition.substring(query[0] - start, query[1] - start)
                        : condition,
                notExists,
                new ConstraintAttributes(tokens, false).timingAlone("assertions"),
                explain);
    }

    /**
     * Where the query starts and ends, if the next tokens are NOT EXISTS and a query, within any
     * parentheses.
     */
    private static int @Nullable [] queryOfNotExists(Tokens tokens) {
        int at = 0;
        for (String word : List.of("not", "exists")) {
            while (tokens.peek(at).is("(")) {
                at++;
            }
            if (!tokens.peek(at++).is(word)) {
                return null;
            }
        }
        int first = at + 1;
        for (int depth = 1; depth > 0 && tokens.peek(at).kind() != Token.Kind.END; ) {
            at++;
            depth += tokens.peek(at).is("(") ? 1 : tokens.peek(at).is(")") ? -1 : 0;
        }
        return new int[] {tokens.peek(first).start(), tokens.peek(at - 1).end()};
    }
}
