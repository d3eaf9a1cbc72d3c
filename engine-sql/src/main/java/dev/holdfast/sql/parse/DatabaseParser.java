package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.MaintenanceSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.lex.Token;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Parses CREATE DATABASE and DROP DATABASE. */
final class DatabaseParser {
    private DatabaseParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (tokens.accept("create", "database")) {
            return create(tokens);
        }
        if (!tokens.accept("drop", "database")) {
            return null;
        }
        boolean ifExists = tokens.accept("if", "exists");
        String name = tokens.name();
        boolean force = tokens.accept("with") || tokens.at("(");
        if (force) {
            tokens.expect("(", "force", ")");
        }
        return new MaintenanceSyntax.DropDatabase(name, ifExists, force);
    }

    private static Statement create(Tokens tokens) {
        String name = tokens.name();
        tokens.accept("with");
        String template = null;
        while (!tokens.atStatementEnd()) {
            String option =
                    tokens.accept("connection", "limit") ? "connection_limit" : tokens.label();
            String honoured = honouredValues(option, tokens);
            tokens.accept("=");
            if (tokens.accept("default")) {
                continue;
            }
            String value =
                    tokens.peek().kind() == Token.Kind.STRING
                            ? tokens.string()
                            : tokens.at("-") || tokens.peek().kind() == Token.Kind.NUMBER
                                    ? Long.toString(tokens.integer())
                                    : tokens.label();
            if (!value.toLowerCase(Locale.ROOT).matches(honoured)) {
                throw tokens.unsupported(
                        "a database with "
                                + option.toUpperCase(Locale.ROOT)
                                + " \""
                                + value
                                + "\"");
            }
            template = option.equals("template") ? value : template;
        }
        return new MaintenanceSyntax.CreateDatabase(name, template);
    }

    /**
     * A pattern for the values of an option that describe the database which is made. There are no
     * roles, and any database can be a template.
     */
    private static String honouredValues(String option, Tokens tokens) {
        return switch (option) {
            case "template", "owner" -> "(?s).*";
            case "encoding" -> "utf-?8|unicode|6";
            case "locale", "lc_collate", "lc_ctype", "builtin_locale" -> "c|posix|c\\.utf-?8";
            case "locale_provider" -> "libc|builtin";
            case "strategy" -> "wal_log|file_copy";
            case "tablespace" -> "pg_default";
            case "allow_connections" -> "true|on|1";
            case "is_template" -> "true|on|1|false|off|0";
            case "connection_limit" -> "-1";
            case "icu_locale", "icu_rules", "collation_version", "oid" ->
                    throw tokens.unsupported("a database with " + option.toUpperCase(Locale.ROOT));
            default -> throw tokens.invalid("option \"" + option + "\" not recognized");
        };
    }
}
