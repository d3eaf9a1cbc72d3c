package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Requirement;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Supplier;

/** The tokens of a text, with the look-ahead and the small rules that every parser needs. */
public final class Tokens {
    private static final int MAX_DEPTH = 200;
    private static final int MAX_HEIGHT = 500;
    private static final int MAX_PARAMETERS = 65_535;

    /** The trees that are made of a text must fit in the heap. */
    private static final long MAX_TOKENS = Runtime.getRuntime().maxMemory() / 128;

    private final String sql;
    private final Lexer lexer;
    private final List<Token> ahead = new ArrayList<>();
    private int consumedTo;
    private long taken;
    private int depth;

    /** The height of the tallest tree that has been parsed within the innermost {@link #nested}. */
    private int height;

    private int parameters;
    private List<Requirement> requirements = List.of();

    public Tokens(String sql, boolean questionMarks) {
        this.sql = sql;
        this.lexer = new Lexer(sql, 0, questionMarks);
    }

    Token peek() {
        return peek(0);
    }

    Token peek(int distance) {
        while (ahead.size() <= distance) {
            ahead.add(lexer.next());
        }
        return ahead.get(distance);
    }

    Token next() {
        if (++taken > MAX_TOKENS) {
            throw SqlState.PROGRAM_LIMIT_EXCEEDED
                    .error("the SQL text has more than " + MAX_TOKENS + " tokens")
                    .withHint("Send fewer rows at a time, or give the JVM a larger heap.");
        }

        consumedTo = peek().end();
        return ahead.remove(0);
    }

    /** The source from {@code start} to the end of the last token that was taken. */
    String textFrom(int start) {
        return sql.substring(start, consumedTo);
    }

    /** Whether these keywords or symbols come next. */
    boolean at(String... words) {
        for (int i = 0; i < words.length; i++) {
            if (!peek(i).is(words[i])) {
                return false;
            }
        }
        return true;
    }

    boolean atAny(String... words) {
        return Arrays.stream(words).anyMatch(peek()::is);
    }

    boolean atStatementEnd() {
        return at(";") || peek().kind() == Token.Kind.END;
    }

    /** Takes these keywords or symbols if they come next. */
    boolean accept(String... words) {
        boolean present = at(words);
        for (int i = 0; present && i < words.length; i++) {
            next();
        }
        return present;
    }

    void expect(String... words) {
        for (String word : words) {
            if (!accept(word)) {
                throw unexpected();
            }
        }
    }

    /** Fails with 0A000 if these keywords come next. */
    void refuse(String... words) {
        if (at(words)) {
            throw unsupported(String.join(" ", words).toUpperCase(Locale.ROOT));
        }
    }

    boolean atName() {
        return isName(peek());
    }

    static boolean isName(Token token) {
        return token.kind() == Token.Kind.QUOTED_NAME
                || (token.kind() == Token.Kind.WORD && !Names.isReserved(token.text()));
    }

    String name() {
        if (!atName()) {
            throw unexpected();
        }
        return next().text();
    }

    /** A name in a place where even a reserved word is one. */
    String label() {
        return peek().kind() == Token.Kind.WORD ? next().text() : name();
    }

    Name qualifiedName() {
        String first = name();
        return accept(".") ? new Name(first, label()) : new Name(null, first);
    }

    String string() {
        return take(Token.Kind.STRING).text();
    }

    long integer() {
        String sign = atAny("-", "+") ? next().text() : "";
        return (Long)
                ValueText.parse(
                        SqlType.BIGINT, sign + take(Token.Kind.NUMBER).text(), ZoneOffset.UTC);
    }

    /** A length, a precision or a scale. */
    int typeModifier() {
        long value = integer();
        if (value != (int) value) {
            throw SqlState.NUMERIC_VALUE_OUT_OF_RANGE.error("integer out of range");
        }
        return (int) value;
    }

    /** Takes RESTRICT or CASCADE, if one is there, and says whether it was CASCADE. */
    boolean cascade() {
        return !accept("restrict") && accept("cascade");
    }

    <T> List<T> list(Supplier<T> element) {
        List<T> elements = new ArrayList<>();
        do {
            elements.add(element.get());
        } while (accept(","));
        return List.copyOf(elements);
    }

    <T> T parenthesized(Supplier<T> content) {
        expect("(");
        T result = content.get();
        expect(")");
        return result;
    }

    List<String> nameList() {
        return parenthesized(() -> list(this::name));
    }

    /** Guards a rule that can contain itself, so that no text can overflow the stack. */
    <T> T nested(Supplier<T> rule) {
        requireDepth(++depth);
        int siblings = height;
        height = 0;
        T result = rule.get();
        depth--;
        height = Math.max(siblings, height);
        return result;
    }

    /**
     * Notes that what has been parsed so far becomes an operand, and refuses a tree that is too
     * tall to walk.
     */
    void deepen() {
        if (++height > MAX_HEIGHT) {
            throw tooDeep();
        }
    }

    /** Refuses a chain of operators whose tree would be too deep for those who walk it. */
    void requireChain(int length) {
        requireDepth(depth + length / 4);
    }

    /** Takes a parameter and returns its number, from 0. */
    int parameter() {
        Token token = take(Token.Kind.PARAMETER);
        int number = token.text().length() > 5 ? 0 : Integer.parseInt(token.text());
        if (number < 1 || number > MAX_PARAMETERS) {
            throw SqlState.UNDEFINED_PARAMETER
                    .error("there is no parameter $" + token.text())
                    .at(token.start());
        }
        parameters = Math.max(parameters, number);
        return number - 1;
    }

    /** The highest parameter so far, counted from 1. */
    int parameterCount() {
        return parameters;
    }

    SqlException unexpected() {
        Token token = peek();
        if (token.kind() == Token.Kind.END) {
            return invalid("syntax error at end of input");
        }
        String written = sql.substring(token.start(), token.end());
        return invalid("syntax error at or near \"" + written + "\"")
                .withName(token.kind() == Token.Kind.WORD ? written : null);
    }

    SqlException invalid(String message) {
        return SqlState.SYNTAX_ERROR.error(message).at(peek().start());
    }

    SqlException unsupported(String feature) {
        return SqlState.FEATURE_NOT_SUPPORTED
                .error(feature + " is not supported")
                .at(peek().start());
    }

    private void requireDepth(int wanted) {
        if (wanted > MAX_DEPTH) {
            throw tooDeep();
        }
    }

    private SqlException tooDeep() {
        return SqlState.STATEMENT_TOO_COMPLEX
                .error("the statement is nested too deeply")
                .at(peek().start());
    }

    private Token take(Token.Kind kind) {
        if (peek().kind() != kind) {
            throw unexpected();
        }
        return next();
    }

    /** Notes something that PostgreSQL asks of the statement that is being parsed. */
    void require(Requirement requirement) {
        if (requirements.isEmpty()) {
            requirements = new ArrayList<>();
        }
        requirements.add(requirement);
    }

    /** What has been noted since the last call. */
    List<Requirement> takeRequirements() {
        List<Requirement> taken = List.copyOf(requirements);
        requirements = List.of();
        return taken;
    }

    /** Parses a statement whose parameters are not those of the text around it. */
    <T> T withOwnParameters(Supplier<T> rule) {
        int outer = parameters;
        parameters = 0;
        T result = rule.get();
        parameters = outer;
        return result;
    }
}
