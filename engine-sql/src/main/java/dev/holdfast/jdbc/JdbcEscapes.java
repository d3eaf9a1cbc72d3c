package dev.holdfast.jdbc;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.lex.Lexer;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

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
                    Map.entry("lcase/1", "lower(%s)"),
                    Map.entry("ucase/1", "upper(%s)"),
                    Map.entry("length/1", "length(rtrim(%s))"),
                    Map.entry("locate/2", "position((%s) in (%s))"),
                    Map.entry(
                            "locate/3",
                            "coalesce(nullif(position((%1$s) in substr(%2$s, %3$s)), 0) + (%3$s) - 1, 0)"),
                    Map.entry("insert/4", "overlay((%1$s) placing (%4$s) from (%2$s) for (%3$s))"),
                    Map.entry("dayname/1", "to_char(%s, 'Day')"),
                    Map.entry("monthname/1", "to_char(%s, 'Month')"),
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
        if (name.text().equals("concat") && !arguments.isEmpty()) {
            return "((" + String.join(") || (", arguments) + "))";
        }
        if (name.text().matches("timestamp(add|diff)") && arguments.size() == 3) {
            return timestampArithmetic(name, arguments);
        }
        String form = FUNCTIONS.get(name.text() + "/" + arguments.size());
        return form == null
                ? written + "(" + String.join(",", arguments) + ")"
                : String.format(form, arguments.toArray());
    }

    /** As in pgjdbc, a difference is one field of the interval. The arguments keep their order. */
    private static String timestampArithmetic(Token name, List<String> arguments) {
        boolean add = name.text().equals("timestampadd");
        String written = arguments.get(0).strip();
        Matcher unit =
                Pattern.compile(
                                add
                                        ? "sql_tsi_(second|minute|hour|day|week|month|quarter|year)"
                                        : "sql_tsi_(second|minute|hour|day)")
                        .matcher(written.toLowerCase(Locale.ROOT));
        if (!unit.matches()) {
            throw SqlState.SYNTAX_ERROR
                    .error(name.text() + " does not take the unit " + written)
                    .at(name.start());
        }
        String step = unit.group(1).equals("quarter") ? "3 month" : "1 " + unit.group(1);
        return add
                ? String.format(
                        "(CAST((%s) AS float8) * interval '%s' + (%s))",
                        arguments.get(1), step, arguments.get(2))
                : String.format(
                        "extract(%s from -((%s) - (%s)))",
                        unit.group(1), arguments.get(1), arguments.get(2));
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
