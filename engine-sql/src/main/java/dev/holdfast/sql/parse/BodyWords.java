package dev.holdfast.sql.parse;

import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;

/** Lists the keywords and names in the body of a routine. */
public final class BodyWords {
    private BodyWords() {}

    public static List<String> of(String body) {
        List<String> words = new ArrayList<>();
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
