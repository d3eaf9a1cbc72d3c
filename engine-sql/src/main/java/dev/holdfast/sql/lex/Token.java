package dev.holdfast.sql.lex;

/**
 * One token.
 *
 * @param text its value: a word in lower case, a string without its quotes and escapes
 * @param start where it starts in the source
 * @param end where the text after it starts
 */
public record Token(Kind kind, String text, int start, int end) {
    /** What a token is. A keyword is a WORD. */
    public enum Kind {
        WORD,
        QUOTED_NAME,
        STRING,
        NUMBER,
        /** {@code $1}; the text is its number. */
        PARAMETER,
        SYMBOL,
        END
    }

    /** Whether it is this keyword or symbol. */
    public boolean is(String wordOrSymbol) {
        return (kind == Kind.WORD || kind == Kind.SYMBOL) && text.equals(wordOrSymbol);
    }
}
