package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import org.jspecify.annotations.Nullable;

/** Parses the statements that start and end transactions. */
final class TransactionParser {
    private TransactionParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (!tokens.atAny("begin", "start", "commit", "end", "rollback", "abort")) {
            return null;
        }
        String verb = tokens.next().text();
        if (tokens.atAny("transaction", "work")) {
            tokens.next();
        }
        return switch (verb) {
            case "begin", "start" -> new TransactionSyntax.Begin();
            case "commit", "end" -> new TransactionSyntax.Commit();
            default -> new TransactionSyntax.Rollback();
        };
    }
}
