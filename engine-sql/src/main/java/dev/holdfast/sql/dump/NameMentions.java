package dev.holdfast.sql.dump;

import dev.holdfast.catalog.schema.Definition;
import dev.holdfast.catalog.schema.Dependency;
import dev.holdfast.catalog.schema.ViewDef;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.bind.scope.QueryEnvironment;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import dev.holdfast.sql.parse.Parser;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Finds the names of definitions in the text of a query that is known to be valid. */
final class NameMentions {
    /** A name, or a string that holds one, from {@code start} to before {@code end}. */
    record Mention(Definition.NameSpace space, Name name, int start, int afterSchema, int end) {}

    private final List<Token> tokens = new ArrayList<>();

    NameMentions(String text) {
        Lexer lexer = new Lexer(text, 0, false);
        for (Token token = lexer.next(); token.kind() != Token.Kind.END; token = lexer.next()) {
            tokens.add(token);
        }
    }

    /** The places that have the name under which a view knows a relation. */
    List<Mention> of(ViewDef.Input input) {
        return IntStream.range(0, tokens.size())
                .filter(this::isName)
                .mapToObj(i -> endingAt(i, Definition.NameSpace.RELATION))
                .filter(
                        mention ->
                                QueryEnvironment.key(mention.space, mention.name)
                                        .equals(input.written()))
                .toList();
    }

    /**
     * The names of types and of called functions, and the strings that name sequences and other
     * relations, in order.
     */
    List<Mention> outsideFrom() {
        List<Mention> found = new ArrayList<>();
        for (int i = 0; i < tokens.size(); i++) {
            Token token = tokens.get(i);
            if (isType(i)) {
                found.add(endingAt(i, Definition.NameSpace.TYPE));
            } else if (isName(i)
                    && is(i + 1, "(")
                    && !is(first(i) - 1, "as")
                    && !is(first(i) - 1, "into")) {
                found.add(endingAt(i, Definition.NameSpace.ROUTINE));
            } else if (isString(i) && !token.text().matches("\\d+") && isRegclass(i)) {
                found.add(
                        new Mention(
                                Definition.NameSpace.RELATION,
                                Parser.parseName(token.text()),
                                token.start(),
                                token.start(),
                                token.end()));
            }
        }
        return found;
    }

    /** Whether the text names a column so, or takes columns without naming them. */
    boolean mayRead(String column) {
        return IntStream.range(0, tokens.size())
                .anyMatch(
                        i ->
                                (isName(i) && tokens.get(i).text().equals(column))
                                        || is(i, "natural")
                                        || is(i, "table")
                                        || (is(i, "*")
                                                && (is(i - 1, ".")
                                                        || is(i + 1, ",")
                                                        || is(i + 1, "from"))));
    }

    /** Whether the text may have a WITH query of this name. */
    boolean definesQuery(String name) {
        return IntStream.range(0, tokens.size())
                .anyMatch(
                        i ->
                                isName(i)
                                        && tokens.get(i).text().equals(name)
                                        && (is(i - 1, "with") || is(i - 1, ","))
                                        && (is(i + 1, "as") || is(i + 1, "(")));
    }

    private boolean isType(int last) {
        int before = first(last) - 1;
        return isName(last)
                && !is(last + 1, ".")
                && (is(before, "::")
                        || isString(last + 1)
                        || (is(before, "as") && is(opening(before) - 1, "cast")));
    }

    private boolean isRegclass(int string) {
        int type = is(string + 3, ".") ? string + 4 : string + 2;
        return is(string - 1, "regclass")
                || ((is(string + 1, "::") || is(string + 1, "as"))
                        && is(type, "regclass")
                        && isType(type))
                || (is(string - 1, "(")
                        && Dependency.SEQUENCE_FUNCTIONS.stream()
                                .anyMatch(function -> is(string - 2, function))
                        && !is(string + 1, "||"));
    }

    /** The parenthesis that is open at a token, or -1. */
    private int opening(int from) {
        int i = from;
        for (int depth = 1; depth > 0 && i >= 0; ) {
            i--;
            depth += is(i, ")") ? 1 : is(i, "(") ? -1 : 0;
        }
        return i;
    }

    private Mention endingAt(int last, Definition.NameSpace space) {
        Token first = tokens.get(first(last));
        Token token = tokens.get(last);
        return new Mention(
                space,
                new Name(first(last) == last ? null : first.text(), token.text()),
                first.start(),
                token.start(),
                token.end());
    }

    /** Where a name starts, with its schema. */
    private int first(int last) {
        return last >= 2 && is(last - 1, ".") ? last - 2 : last;
    }

    private boolean isName(int i) {
        return tokens.get(i).kind() == Token.Kind.WORD
                || tokens.get(i).kind() == Token.Kind.QUOTED_NAME;
    }

    private boolean isString(int i) {
        return i < tokens.size() && tokens.get(i).kind() == Token.Kind.STRING;
    }

    private boolean is(int i, String wordOrSymbol) {
        return i >= 0 && i < tokens.size() && tokens.get(i).is(wordOrSymbol);
    }
}
