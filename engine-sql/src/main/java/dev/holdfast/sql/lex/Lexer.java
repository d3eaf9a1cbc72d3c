package dev.holdfast.sql.lex;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.error.Cancellation;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.type.ValueText;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads tokens one at a time, so that what follows a statement in a script need not be SQL. */
public final class Lexer {
    private static final String OPERATOR_CHARACTERS = "+-*/<>=~!@#%^&|`?";

    /** Only an operator with one of these may end in + or -. */
    private static final String UNUSUAL_OPERATOR_CHARACTERS = "~!@#%^&|`?";

    private static final Pattern DOLLAR_TAG = Pattern.compile("\\$(?:[\\p{L}_][\\p{L}\\d_]*)?\\$");
    private static final Pattern NUMBER =
            Pattern.compile(
                    "0[xXoObB][\\p{XDigit}_]++|(?:\\d[\\d_]*+(?:\\.(?!\\.)[\\d_]*+)?|\\.\\d[\\d_]*+)(?:[eE][+-]?\\d++)?");

    private final String sql;
    private final boolean questionMarks;
    private int at;
    private int questionMarksSeen;
    private int steps;

    /**
     * With {@code questionMarks}, {@code ?} is the next parameter and {@code ??} the operator, as
     * in JDBC.
     */
    public Lexer(String sql, int from, boolean questionMarks) {
        this.sql = sql;
        this.at = from;
        this.questionMarks = questionMarks;
    }

    /**
     * After an error it can go on: it is past the faulty token, and a quote or comment that is
     * never closed takes the rest of the text.
     */
    public Token next() {
        skipBlanks();
        int start = at;
        if (at == sql.length()) {
            return token(Token.Kind.END, "", start);
        }
        char first = sql.charAt(at);
        if (first == '\'' || (charAt(at + 1) == '\'' && "eEnN".indexOf(first) >= 0)) {
            at += first == '\'' ? 0 : 1;
            return string(start, first == 'e' || first == 'E');
        } else if (first == '"') {
            return quotedName(start);
        } else if (isWordStart(first)) {
            return word(start);
        } else if (isDigit(first) || (first == '.' && isDigit(charAt(at + 1)))) {
            return number(start);
        } else if (first == '$') {
            return dollar(start);
        } else if (first == '?' && questionMarks && charAt(at + 1) != '?') {
            at++;
            return token(Token.Kind.PARAMETER, Integer.toString(++questionMarksSeen), start);
        } else if (OPERATOR_CHARACTERS.indexOf(first) >= 0) {
            return operator(start);
        }
        at +=
                sql.startsWith("::", at) || sql.startsWith(":=", at) || sql.startsWith("..", at)
                        ? 2
                        : 1;
        return token(Token.Kind.SYMBOL, sql.substring(start, at), start);
    }

    private void skipBlanks() {
        while (at < sql.length()) {
            if (sql.startsWith("--", at)) {
                while (at < sql.length() && charAt(at) != '\n' && charAt(at) != '\r') {
                    at++;
                }
            } else if (sql.startsWith("/*", at)) {
                skipComment();
            } else if (" \t\n\r\f\u000b".indexOf(charAt(at)) >= 0) {
                at++;
            } else {
                return;
            }
        }
    }

    private void skipComment() {
        int start = at;
        int depth = 0;
        do {
            if (at >= sql.length()) {
                throw unterminated("/* comment", start);
            }
            int change = sql.startsWith("/*", at) ? 1 : sql.startsWith("*/", at) ? -1 : 0;
            depth += change;
            steps = Cancellation.checkAfter(steps + 1);
            at += change == 0 ? 1 : 2;
        } while (depth > 0);
    }

    private Token word(int start) {
        StringBuilder word = new StringBuilder();
        for (char next = charAt(at);
                isWordStart(next) || isDigit(next) || next == '$';
                next = charAt(++at)) {
            word.append(next >= 'A' && next <= 'Z' ? Character.toLowerCase(next) : next);
        }
        if (word.toString().equals("u")
                && (sql.startsWith("&'", at) || sql.startsWith("&\"", at))) {
            boolean isName = charAt(++at) == '"';
            String text =
                    StringEscapes.decodeUnicode(
                            isName
                                    ? quoted('"', false, "quoted identifier").replace("\"\"", "\"")
                                    : string(start, false).text());
            return isName
                    ? token(Token.Kind.QUOTED_NAME, checkedName(text, start), start)
                    : token(Token.Kind.STRING, ValueText.checkedText(text), start);
        }
        return token(Token.Kind.WORD, Names.truncate(word.toString()), start);
    }

    private Token quotedName(int start) {
        String name = quoted('"', false, "quoted identifier").replace("\"\"", "\"");
        return token(Token.Kind.QUOTED_NAME, checkedName(name, start), start);
    }

    /** What a name comes to when it is written in double quotes. */
    public static String quotedName(String name) {
        return checkedName(name, -1);
    }

    private static String checkedName(String name, int start) {
        if (name.isEmpty()) {
            throw SqlState.SYNTAX_ERROR.error("zero-length delimited identifier").at(start);
        }
        return Names.truncate(ValueText.checkedText(name));
    }

    /** Strings that only a line break parts are one string. */
    private Token string(int start, boolean escapes) {
        StringBuilder text = new StringBuilder();
        int end;
        do {
            String body = quoted('\'', escapes, "quoted string");
            text.append(escapes ? StringEscapes.decode(body) : body.replace("''", "'"));
            end = at;
            while (Character.isWhitespace(charAt(at))) {
                at++;
            }
        } while (charAt(at) == '\'' && sql.substring(end, at).contains("\n"));
        at = end;
        return token(Token.Kind.STRING, ValueText.checkedText(text.toString()), start);
    }

    /** Passes over a quoted text and returns what is between the quotes, as it is written. */
    private String quoted(char quote, boolean escapes, String what) {
        int open = at++;
        while (charAt(at) != quote || charAt(at + 1) == quote) {
            if (at >= sql.length()) {
                throw unterminated(what, open);
            }
            at += charAt(at) == quote || (escapes && charAt(at) == '\\') ? 2 : 1;
        }
        return sql.substring(open + 1, at++);
    }

    private Token number(int start) {
        Matcher number = NUMBER.matcher(sql).region(at, sql.length());
        at = number.lookingAt() ? number.end() : at + 1;
        if (isWordStart(charAt(at))) {
            throw error(
                            "trailing junk after numeric literal at or near \""
                                    + sql.substring(start, at + 1)
                                    + "\"",
                            start)
                    .withName(sql.substring(start, at + 1));
        }
        return token(Token.Kind.NUMBER, sql.substring(start, at), start);
    }

    private Token dollar(int start) {
        Matcher tag = DOLLAR_TAG.matcher(sql).region(at, sql.length());
        if (tag.lookingAt()) {
            int close = sql.indexOf(tag.group(), tag.end());
            if (close < 0) {
                throw unterminated("dollar-quoted string", start);
            }
            at = close + tag.group().length();
            return token(
                    Token.Kind.STRING,
                    ValueText.checkedText(sql.substring(tag.end(), close)),
                    start);
        }
        do {
            at++;
        } while (isDigit(charAt(at)));
        return at == start + 1
                ? token(Token.Kind.SYMBOL, "$", start)
                : token(Token.Kind.PARAMETER, sql.substring(start + 1, at), start);
    }

    private Token operator(int start) {
        while (OPERATOR_CHARACTERS.indexOf(charAt(at)) >= 0
                && !sql.startsWith("--", at)
                && !sql.startsWith("/*", at)) {
            if (questionMarks && charAt(at) == '?') {
                if (charAt(at + 1) != '?') {
                    break;
                }
                at++;
            }
            at++;
        }
        if (sql.substring(start, at)
                .chars()
                .noneMatch(part -> UNUSUAL_OPERATOR_CHARACTERS.indexOf(part) >= 0)) {
            while (at > start + 1 && (charAt(at - 1) == '+' || charAt(at - 1) == '-')) {
                at--;
            }
        }
        String symbol =
                questionMarks
                        ? sql.substring(start, at).replace("??", "?")
                        : sql.substring(start, at);
        return token(Token.Kind.SYMBOL, symbol.equals("!=") ? "<>" : symbol, start);
    }

    private Token token(Token.Kind kind, String text, int start) {
        return new Token(kind, text, start, at);
    }

    private char charAt(int index) {
        steps = Cancellation.checkAfter(steps + 1);
        return index < sql.length() ? sql.charAt(index) : '\0';
    }

    private static boolean isDigit(char next) {
        return next >= '0' && next <= '9';
    }

    private static boolean isWordStart(char next) {
        return next == '_' || next >= 0x80 || Character.isLetter(next);
    }

    private SqlException unterminated(String what, int start) {
        at = sql.length();
        return error("unterminated " + what, start);
    }

    private static SqlException error(String message, int offset) {
        return SqlState.SYNTAX_ERROR.error(message).at(offset);
    }
}
