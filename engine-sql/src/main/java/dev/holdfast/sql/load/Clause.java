package dev.holdfast.sql.load;

import dev.holdfast.core.error.SqlException;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** A run of tokens, by which a statement that the parser refuses can still be taken apart. */
record Clause(String source, List<Token> tokens) {
    private static final String[] MODIFIED_TYPES = {
        "numeric",
        "varchar",
        "char",
        "bit",
        "varbit",
        "time",
        "timestamp",
        "timestamptz",
        "interval"
    };

    /** Text that cannot be read has no tokens. */
    static Clause of(String sql) {
        List<Token> tokens = new ArrayList<>();
        try {
            Lexer lexer = new Lexer(sql, 0, false);
            for (Token next = lexer.next(); next.kind() != Token.Kind.END; next = lexer.next()) {
                if (!next.is(";")) {
                    tokens.add(next);
                }
            }
        } catch (SqlException unreadable) {
            tokens.clear();
        }
        return new Clause(sql, tokens);
    }

    int size() {
        return tokens.size();
    }

    /** Whether the token at an index is any of these keywords or symbols. */
    boolean is(int index, String... words) {
        return index >= 0 && index < size() && Arrays.stream(words).anyMatch(tokens.get(index)::is);
    }

    String word(int index) {
        return index >= 0 && index < size() ? tokens.get(index).text() : "";
    }

    /** The first index, from this one on, that has none of these words. */
    int skip(int index, String... words) {
        return is(index, words) ? skip(index + 1, words) : index;
    }

    /** The index after the qualified name that starts here. */
    int afterName(int index) {
        return is(index + 1, ".") ? afterName(index + 2) : index + 1;
    }

    /** The first index outside all brackets that has one of these words, or else the size. */
    int find(String... words) {
        List<Integer> found = outermost(index -> is(index, words));
        return found.isEmpty() ? size() : found.get(0);
    }

    boolean has(String... words) {
        return find(words) < size();
    }

    List<Integer> outermost(IntPredicate test) {
        List<Integer> found = new ArrayList<>();
        int depth = 0;
        for (int i = 0; i < size(); i++) {
            depth -= is(i, ")", "]") ? 1 : 0;
            if (depth == 0 && test.test(i)) {
                found.add(i);
            }
            depth += is(i, "(", "[") ? 1 : 0;
        }
        return found;
    }

    Clause slice(int from, int to) {
        int end = Math.min(to, size());
        return new Clause(source, tokens.subList(Math.min(from, end), end));
    }

    Clause from(int index) {
        return slice(index, size());
    }

    /** The parts between its commas. */
    List<Clause> items() {
        List<Clause> items = new ArrayList<>();
        int start = 0;
        for (int comma : outermost(index -> is(index, ","))) {
            items.add(slice(start, comma));
            start = comma + 1;
        }
        if (size() > 0) {
            items.add(from(start));
        }
        return items;
    }

    /** Its words and names, but for those that are only tested for NULL. */
    List<String> names() {
        List<String> names = new ArrayList<>();
        for (int i = 0; i < size(); i++) {
            Token.Kind kind = tokens.get(i).kind();
            if ((kind == Token.Kind.WORD || kind == Token.Kind.QUOTED_NAME)
                    && !(is(i + 1, "is") && is(skip(i + 2, "not"), "null"))) {
                names.add(word(i));
            }
        }
        return names;
    }

    /**
     * The names that a parenthesis follows, but for those of tables and of types with modifiers.
     */
    List<String> calls() {
        return IntStream.range(0, size())
                .filter(i -> is(i + 1, "(") && tokens.get(i).kind() != Token.Kind.SYMBOL)
                .filter(
                        i ->
                                !is(i - 1, "into", "table", "references", "with", "as", "::")
                                        && !is(i, MODIFIED_TYPES))
                .mapToObj(this::word)
                .toList();
    }

    String text() {
        return size() == 0
                ? ""
                : source.substring(tokens.get(0).start(), tokens.get(size() - 1).end());
    }

    /** The text on one line. */
    String summary() {
        return text().replaceAll("\\s+", " ");
    }
}
