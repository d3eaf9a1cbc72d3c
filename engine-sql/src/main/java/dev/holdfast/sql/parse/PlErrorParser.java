package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** Parses the parts of PL/pgSQL that raise errors, name them and ask about them. */
final class PlErrorParser {
    private static final Set<String> OPTIONS =
            Set.of(
                    "message",
                    "detail",
                    "hint",
                    "errcode",
                    "column",
                    "constraint",
                    "datatype",
                    "table",
                    "schema");
    private static final Set<String> CURRENT_ITEMS =
            Set.of("row_count", "pg_context", "pg_routine_oid");
    private static final Set<String> STACKED_ITEMS =
            Set.of(
                    "returned_sqlstate",
                    "message_text",
                    "pg_exception_detail",
                    "pg_exception_hint",
                    "pg_exception_context",
                    "column_name",
                    "constraint_name",
                    "pg_datatype_name",
                    "table_name",
                    "schema_name");

    private final PlScope scope;
    private final Tokens tokens;

    PlErrorParser(PlScope scope) {
        this.scope = scope;
        this.tokens = scope.tokens;
    }

    PlSyntax raise() {
        boolean levelled = tokens.atAny("debug", "log", "info", "notice", "warning", "exception");
        String level = levelled ? tokens.next().text() : "exception";
        if (levelled && tokens.at(";")) {
            throw tokens.unexpected();
        }
        String format = null;
        String condition = null;
        List<PlSyntax.Sql> arguments = new ArrayList<>();
        if (tokens.peek().kind() == Token.Kind.STRING) {
            format = tokens.string();
            while (tokens.accept(",")) {
                arguments.add(scope.expression(",", "using"));
            }
            long places =
                    format.replace("%%", "").chars().filter(character -> character == '%').count();
            if (places != arguments.size()) {
                throw tokens.invalid(
                        "too "
                                + (places > arguments.size() ? "few" : "many")
                                + " parameters specified for RAISE");
            }
        } else if (tokens.accept("sqlstate")) {
            condition = code();
        } else if (!tokens.atAny("using", ";")) {
            condition = tokens.label();
            ErrorConditions.codesOf(condition);
        }
        return new PlSyntax.Raise(
                level,
                condition,
                format,
                List.copyOf(arguments),
                tokens.accept("using") ? options() : Map.of());
    }

    /** What follows WHEN in an EXCEPTION clause. */
    List<String> conditions() {
        List<String> codes = new ArrayList<>();
        do {
            codes.addAll(
                    tokens.accept("sqlstate")
                            ? List.of(code())
                            : tokens.accept("others")
                                    ? List.of("others")
                                    : ErrorConditions.codesOf(tokens.label()));
        } while (tokens.accept("or"));
        return List.copyOf(codes);
    }

    PlSyntax diagnostics() {
        boolean stacked = !tokens.accept("current") && tokens.accept("stacked");
        tokens.expect("diagnostics");
        return new PlSyntax.GetDiagnostics(stacked, tokens.list(() -> diagnostic(stacked)));
    }

    private PlSyntax.Diagnostic diagnostic(boolean stacked) {
        PlSyntax.Target target = scope.target();
        expectAssignment();
        String item = tokens.label();
        if (!(stacked ? STACKED_ITEMS : CURRENT_ITEMS).contains(item)
                && !item.equals("pg_context")) {
            throw tokens.invalid(
                    "diagnostics item "
                            + item.toUpperCase(Locale.ROOT)
                            + " is not allowed in GET "
                            + (stacked ? "STACKED" : "CURRENT")
                            + " DIAGNOSTICS");
        }
        return new PlSyntax.Diagnostic(target, item);
    }

    private Map<String, PlSyntax.Sql> options() {
        Map<String, PlSyntax.Sql> options = new LinkedHashMap<>();
        do {
            String option = tokens.label();
            if (!OPTIONS.contains(option)) {
                throw tokens.invalid("unrecognized RAISE statement option \"" + option + "\"");
            }
            expectAssignment();
            if (options.put(option, scope.expression(",")) != null) {
                throw tokens.invalid(
                        "RAISE option already specified: " + option.toUpperCase(Locale.ROOT));
            }
        } while (tokens.accept(","));
        return options;
    }

    private void expectAssignment() {
        if (!tokens.accept(":=")) {
            tokens.expect("=");
        }
    }

    private String code() {
        String code = tokens.string();
        if (!ErrorConditions.isCode(code)) {
            throw tokens.invalid("invalid SQLSTATE code");
        }
        return code;
    }
}
