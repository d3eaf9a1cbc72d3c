package dev.holdfast.sql.script;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;

/**
 * One pass of the lexer over the statement at some place in a text, which may not hold all of it
 * yet.
 */
final class StatementScan {
    private static final int KEPT_WORDS = 6;

    final List<String> words = new ArrayList<>();

    /** Where the first token is, or -1 if there are only blanks and comments. */
    int start = -1;

    /** Where the last token ends, or the text if that token is faulty. */
    int end;

    /** Whether a semicolon ended the statement, or it starts with a backslash. */
    boolean ended;

    boolean readsData;

    private String previous = "";
    private int parentheses;
    private int blocks;

    StatementScan(String text, int from) {
        Lexer lexer = new Lexer(text, from, false);
        end = from;
        while (!ended) {
            try {
                Token token = lexer.next();
                if (token.kind() == Token.Kind.END) {
                    return;
                }
                add(token);
            } catch (SqlException fault) {
                // The parser will report it. The lexer is past the token.
                if (start < 0) {
                    start = end;
                    while (start < fault.offset() && Character.isWhitespace(text.charAt(start))) {
                        start++;
                    }
                }
                words.add("");
                end = text.length();
            }
        }
    }

    private void add(Token token) {
        if (start < 0 && token.is(";")) {
            end = token.end();
            return;
        }
        String word =
                token.kind() == Token.Kind.WORD || token.kind() == Token.Kind.SYMBOL
                        ? token.text()
                        : "";
        ended = start < 0 ? word.equals("\\") : word.equals(";") && !isInBody();
        start = start < 0 ? token.start() : start;
        end = token.end();
        if (words.size() < KEPT_WORDS && !word.equals(";")) {
            words.add(token.text());
        }
        switch (word) {
            case "(" -> parentheses++;
            case ")" -> parentheses--;
            case "atomic" -> blocks += previous.equals("begin") ? 1 : 0;
            case "case" -> blocks += blocks > 0 ? 1 : 0;
            case "end" -> blocks -= blocks > 0 ? 1 : 0;
            case "stdin" ->
                    readsData |=
                            previous.equals("from")
                                    && parentheses == 0
                                    && words.get(0).equals("copy");
            default -> {}
        }
        previous = word;
    }

    /**
     * Only the body of a routine or a rule holds semicolons. Elsewhere a missing parenthesis must
     * not swallow the next statements.
     */
    private boolean isInBody() {
        return (blocks > 0
                        || (parentheses > 0
                                && (words.indexOf("rule") == 1 || words.indexOf("rule") == 3)))
                && words.get(0).equals("create")
                && !words.get(1).equals("table");
    }
}
