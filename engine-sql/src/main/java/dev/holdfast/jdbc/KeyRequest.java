package dev.holdfast.jdbc;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The generated keys that a caller asks for.
 *
 * @param columns the list for a RETURNING clause, or null for no keys
 */
record KeyRequest(@Nullable String columns) {
    static final KeyRequest NONE = new KeyRequest(null);

    private static final Set<String> CHANGES = Set.of("insert", "update", "delete", "merge");

    static KeyRequest of(int flag) throws SQLException {
        return switch (flag) {
            case Statement.RETURN_GENERATED_KEYS -> new KeyRequest("*");
            case Statement.NO_GENERATED_KEYS -> NONE;
            default ->
                    throw JdbcErrors.invalid(
                            flag + " is neither RETURN_GENERATED_KEYS nor NO_GENERATED_KEYS");
        };
    }

    static KeyRequest of(int @Nullable [] positions) throws SQLException {
        if (positions != null && positions.length > 0) {
            throw JdbcErrors.unsupported("generated keys by column number; name the columns");
        }
        return NONE;
    }

    static KeyRequest of(String @Nullable [] names) {
        return names == null || names.length == 0
                ? NONE
                : new KeyRequest(
                        Arrays.stream(names).map(Names::quote).collect(Collectors.joining(", ")));
    }

    /** The text with RETURNING on each change that lacks it. */
    String addTo(String sql) {
        if (columns == null) {
            return sql;
        }
        StringBuilder result = new StringBuilder();
        Lexer lexer = new Lexer(sql, 0, true);
        int copied = 0;
        for (Token token = lexer.next(); token.kind() != Token.Kind.END; token = lexer.next()) {
            int end = endOfBareChange(token, lexer);
            if (end >= 0) {
                result.append(sql, copied, end).append(" RETURNING ").append(columns);
                copied = end;
            }
        }
        return result.append(sql, copied, sql.length()).toString();
    }

    /**
     * Passes over one statement. Returns where it ends if it is a change without RETURNING, and
     * otherwise -1.
     */
    private static int endOfBareChange(Token first, Lexer lexer) {
        boolean changes = false;
        boolean returns = false;
        int depth = 0;
        Token previous = first;
        for (Token token = first;
                token.kind() != Token.Kind.END && !token.is(";");
                token = lexer.next()) {
            depth += token.is("(") ? 1 : token.is(")") ? -1 : 0;
            boolean leads = token.equals(first) || (first.is("with") && previous.is(")"));
            changes |=
                    depth == 0
                            && leads
                            && token.kind() == Token.Kind.WORD
                            && CHANGES.contains(token.text());
            returns |= depth == 0 && token.is("returning");
            previous = token;
        }
        return changes && !returns ? previous.end() : -1;
    }
}
