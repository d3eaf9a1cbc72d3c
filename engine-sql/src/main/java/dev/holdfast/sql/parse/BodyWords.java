package dev.holdfast.sql.parse;

import dev.holdfast.sql.lex.Token;
import java.util.HashSet;
import java.util.Set;

/** Lists the keywords and names in the body of a routine. */
public final class BodyWords {
    private BodyWords() {}

    public static Set<String> of(String body) {
        Set<String> words = new HashSet<>();
        Tokens tokens = new Tokens(body, false);
        while (tokens.peek().kind() != Token.Kind.END) {
            Token token = tokens.next();
            if (token.kind() == Token.Kind.WORD || token.kind() == Token.Kind.QUOTED_NAME) {
                words.add(token.text());
            }
        }
        return words;
    }
}
