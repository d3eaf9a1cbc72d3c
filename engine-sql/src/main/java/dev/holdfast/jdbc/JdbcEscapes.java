package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Rewrites JDBC's escapes, such as <code>{d '2020-01-31'}</code>, as plain SQL. The lexer keeps
 * strings and comments out of it.
 */
final class JdbcEscapes {
    private static final int MAX_DEPTH = 100;

    /** The functions whose name or form is not PostgreSQL's. Any other passes through. */
    private static final Map<String, String> FUNCTIONS =
            Map.ofEntries(
                    Map.entry("char/1", "chr(%s)"),
                    Map.entry("concat/2", "((%s) || (%s))"),
                    Map.entry("lcase/1", "lower(%s)"),
                    Map.entry("ucase/1", "upper(%s)"),
                    Map.entry("length/1", "length(rtrim(%s))"),
                    Map.entry("locate/2", "position((%s) in (%s))"),
                    Map.entry("space/1", "repeat(' ', %s)"),
                    Map.entry("substring/2", "substr(%s, %s)"),
                    Map.entry("substring/3", "substr(%s, %s, %s)"),
                    Map.entry("ifnull/2", "coalesce(%s, %s)"),
                    Map.entry("log/1", "ln(%s)"),
                    Map.entry("log10/1", "log(%s)"),
                    Map.entry("truncate/2", "trunc(%s, %s)"),
                    Map.entry("curdate/0", "current_date"),
                    Map.entry("curtime/0", "localtime"),
                    Map.entry("user/0", "current_user"),
                    Map.entry("database/0", "current_database()"),
                    Map.entry("dayofmonth/1", "extract(day from %s)"),
                    Map.entry("dayofweek/1", "(extract(dow from %s) + 1)"),
                    Map.entry("dayofyear/1", "extract(doy from %s)"),
                    Map.entry("hour/1", "extract(hour from %s)"),
                    Map.entry("minute/1", "extract(minute from %s)"),
                    Map.entry("second/1", "extract(second from %s)"),
                    Map.entry("week/1", "extract(week from %s)"),
                    Map.entry("month/1", "extract(month from %s)"),
                    Map.entry("quarter/1", "extract(quarter from %s)"),
                    Map.entry("year/1", "extract(year from %s)"));

    private final String sql;
    private final Lexer lexer;
    private Token token;
    private int copied;
    private int depth;

    private JdbcEscapes(String sql, boolean questionMarks) {
        this.sql = sql;
        this.lexer = new Lexer(sql, 0, questionMarks);
        this.token = lexer.next();
    }

    static String translate(String sql, boolean questionMarks) {
        return sql.indexOf('{') < 0 ? sql : new JdbcEscapes(sql, questionMarks).textUntil(Set.of());
    }

    /** Stops before one of the symbols, outside any parentheses. */
    private String textUntil(Set<String> stops) {
        StringBuilder text = new StringBuilder();
        int parentheses = 0;
        while (token.kind() != Token.Kind.END
                && !(parentheses == 0
                        && token.kind() == Token.Kind.SYMBOL
                        && stops.contains(token.text()))) {
            text.append(sql, copied, token.start());
            parentheses +=
                    token.is("(") || token.is("[") ? 1 : token.is(")") || token.is("]") ? -1 : 0;
            Token taken = take();
            if (taken.is("{")) {
                text.append(escape(taken));
            } else {
                text.append(sql, taken.start(), taken.end());
            }
        }
        return text.append(sql, copied, token.start()).toString();
    }

    private String escape(Token brace) {
        if (++depth > MAX_DEPTH) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "JDBC escapes are nested more than " + MAX_DEPTH + " deep");
        }
        Token keyword = take();
        String text =
                switch (keyword.kind() == Token.Kind.WORD ? keyword.text() : "") {
                    case "d" -> "DATE" + rest();
                    case "t" -> "TIME" + rest();
                    case "ts" -> "TIMESTAMP" + rest();
                    case "escape", "limit" -> keyword.text() + rest();
                    case "oj" -> rest();
                    case "fn" -> function();
                    case "call" ->
                            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                                    "stored procedures are not supported");
                    default ->
                            throw SqlState.SYNTAX_ERROR
                                    .error("unknown JDBC escape")
                                    .at(brace.start());
                };
        expect("}");
        depth--;
        return " " + text + " ";
    }

    private String rest() {
        return textUntil(Set.of("}"));
    }

    private String function() {
        Token name = take();
        String written = sql.substring(name.start(), name.end());
        if (!token.is("(")) {
            return written;
        }
        take();
        List<String> arguments = new ArrayList<>();
        while (!token.is(")")) {
            if (!arguments.isEmpty()) {
                expect(",");
            }
            arguments.add(textUntil(Set.of(",", ")")));
        }
        take();
        String form = FUNCTIONS.get(name.text() + "/" + arguments.size());
        return form == null
                ? written + "(" + String.join(",", arguments) + ")"
                : String.format(form, arguments.toArray());
    }

    private void expect(String symbol) {
        if (!token.is(symbol)) {
            throw SqlState.SYNTAX_ERROR
                    .error("a JDBC escape lacks its \"" + symbol + "\"")
                    .at(token.start());
        }
        take();
    }

    private Token take() {
        Token taken = token;
        copied = taken.end();
        token = lexer.next();
        return taken;
    }
}
