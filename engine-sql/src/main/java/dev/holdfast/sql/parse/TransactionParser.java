package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.Names;
import dev.holdfast.core.type.Interval;
import dev.holdfast.core.type.SqlType;
import dev.holdfast.core.type.ValueText;
import dev.holdfast.sql.ast.Name;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.TransactionSyntax;
import dev.holdfast.sql.ast.TransactionSyntax.ParameterValue;
import dev.holdfast.sql.lex.Token;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses the statements that control transactions and settings. */
final class TransactionParser {
    private static final List<String> ISOLATION_LEVELS =
            List.of("read uncommitted", "read committed", "repeatable read", "serializable");

    private TransactionParser() {}

    static @Nullable Statement statement(Tokens tokens) {
        if (!tokens.atAny(
                "begin",
                "start",
                "commit",
                "end",
                "rollback",
                "abort",
                "savepoint",
                "release",
                "set",
                "reset",
                "show")) {
            return null;
        }
        tokens.refuse("commit", "prepared");
        tokens.refuse("rollback", "prepared");
        String verb = tokens.next().text();
        return switch (verb) {
            case "savepoint" -> new TransactionSyntax.SetSavepoint(tokens.name());
            case "release" -> new TransactionSyntax.Release(savepointName(tokens));
            case "set" -> set(tokens);
            case "reset" ->
                    tokens.accept("all")
                            ? new TransactionSyntax.ResetAll()
                            : new TransactionSyntax.SetParameters(
                                    List.of(new ParameterValue(parameterName(tokens), null)),
                                    false,
                                    "RESET");
            case "show" ->
                    new TransactionSyntax.Show(tokens.accept("all") ? null : parameterName(tokens));
            default -> boundary(verb, tokens);
        };
    }

    private static Statement boundary(String verb, Tokens tokens) {
        if (verb.equals("start")) {
            tokens.expect("transaction");
        } else if (tokens.atAny("transaction", "work")) {
            tokens.next();
        }
        if (verb.equals("begin") || verb.equals("start")) {
            return new TransactionSyntax.Begin(
                    tokens.atStatementEnd() ? List.of() : modes(tokens, ""),
                    verb.equals("start") ? "START TRANSACTION" : "BEGIN");
        }
        if (verb.equals("rollback") && tokens.accept("to")) {
            return new TransactionSyntax.RollbackTo(savepointName(tokens));
        }
        boolean chain = !tokens.accept("and", "no", "chain") && tokens.accept("and", "chain");
        return verb.equals("commit") || verb.equals("end")
                ? new TransactionSyntax.Commit(chain)
                : new TransactionSyntax.Rollback(chain);
    }

    private static String savepointName(Tokens tokens) {
        if (Tokens.isName(tokens.peek(1))) {
            tokens.accept("savepoint");
        }
        return tokens.name();
    }

    private static Statement set(Tokens tokens) {
        if (tokens.accept("constraints")) {
            List<Name> names =
                    tokens.accept("all") ? List.of() : tokens.list(tokens::qualifiedName);
            boolean deferred = tokens.accept("deferred");
            if (!deferred) {
                tokens.expect("immediate");
            }
            return new TransactionSyntax.SetConstraints(names, deferred);
        }
        if (tokens.accept("session", "characteristics", "as", "transaction")) {
            return new TransactionSyntax.SetParameters(modes(tokens, "default_"), false);
        }
        boolean local =
                !tokens.at("session", "authorization")
                        && !tokens.accept("session")
                        && tokens.accept("local");
        tokens.refuse("transaction", "snapshot");
        if (tokens.accept("transaction")) {
            return new TransactionSyntax.SetParameters(modes(tokens, ""), true);
        }
        return new TransactionSyntax.SetParameters(List.of(assignment(tokens)), local);
    }

    static ParameterValue assignment(Tokens tokens) {
        if (tokens.accept("time", "zone")) {
            return new ParameterValue(
                    "timezone",
                    tokens.accept("local")
                            ? null
                            : tokens.accept("interval") ? hours(tokens) : value(tokens, false));
        } else if (tokens.accept("session", "authorization")) {
            return new ParameterValue("session_authorization", value(tokens, false));
        } else if (tokens.at("role") && Stream.of("to", "=", ".").noneMatch(tokens.peek(1)::is)) {
            return new ParameterValue(tokens.next().text(), value(tokens, false));
        } else if (tokens.accept("names")) {
            return new ParameterValue("client_encoding", value(tokens, false));
        } else if (tokens.accept("schema")) {
            return new ParameterValue("search_path", value(tokens, true));
        }
        String name = parameterName(tokens);
        if (!tokens.accept("to")) {
            tokens.expect("=");
        }
        return new ParameterValue(name, value(tokens, name.equalsIgnoreCase("search_path")));
    }

    private static String hours(Tokens tokens) {
        Interval offset =
                (Interval) ValueText.parse(SqlType.INTERVAL, tokens.string(), ZoneOffset.UTC);
        tokens.accept("hour", "to", "minute");
        return String.format(
                Locale.ROOT, "%.4f", offset.spanDays() * 24 + offset.spanMicros() / 3.6e9);
    }

    static String parameterName(Tokens tokens) {
        if (tokens.accept("session", "authorization")) {
            return "session_authorization";
        } else if (tokens.accept("time", "zone")) {
            return "timezone";
        } else if (tokens.accept("transaction", "isolation", "level")) {
            return "transaction_isolation";
        }
        StringBuilder name = new StringBuilder(tokens.name());
        while (tokens.accept(".")) {
            name.append('.').append(tokens.label());
        }
        return name.toString();
    }

    /** A list of words, strings and numbers as one text, or null for DEFAULT. */
    private static @Nullable String value(Tokens tokens, boolean names) {
        return tokens.accept("default")
                ? null
                : String.join(", ", tokens.list(() -> item(tokens, names)));
    }

    private static String item(Tokens tokens, boolean name) {
        boolean signed = tokens.atAny("-", "+") && tokens.peek(1).kind() == Token.Kind.NUMBER;
        String sign = signed ? tokens.next().text() : "";
        Token.Kind kind = tokens.peek().kind();
        String text =
                kind == Token.Kind.STRING || kind == Token.Kind.NUMBER
                        ? sign + tokens.next().text()
                        : tokens.label();
        return name ? Names.quote(text) : text;
    }

    private static List<ParameterValue> modes(Tokens tokens, String prefix) {
        List<ParameterValue> modes = new ArrayList<>();
        do {
            if (tokens.accept("isolation", "level")) {
                modes.add(new ParameterValue(prefix + "transaction_isolation", isolation(tokens)));
            } else if (tokens.at("read", "only") || tokens.at("read", "write")) {
                tokens.next();
                modes.add(
                        new ParameterValue(
                                prefix + "transaction_read_only",
                                tokens.next().is("only") ? "on" : "off"));
            } else {
                modes.add(
                        new ParameterValue(
                                prefix + "transaction_deferrable",
                                tokens.accept("not") ? "off" : "on"));
                tokens.expect("deferrable");
            }
        } while (tokens.accept(",") || !tokens.atStatementEnd());
        return modes;
    }

    private static String isolation(Tokens tokens) {
        for (String level : ISOLATION_LEVELS) {
            if (tokens.accept(level.split(" ", -1))) {
                return level;
            }
        }
        throw tokens.unexpected();
    }

    /** What follows LOCK. */
    static Statement lock(Tokens tokens) {
        tokens.accept("table");
        List<Name> tables =
                tokens.list(
                        () -> {
                            tokens.accept("only");
                            Name name = tokens.qualifiedName();
                            tokens.accept("*");
                            return name;
                        });
        TransactionSyntax.LockStrength strength = TransactionSyntax.LockStrength.WRITERS;
        if (tokens.accept("in")) {
            if (tokens.accept("access", "share")) {
                strength = TransactionSyntax.LockStrength.NOTHING;
            } else if (tokens.accept("row", "share")
                    || tokens.accept("row", "exclusive")
                    || tokens.accept("share", "update", "exclusive")) {
                strength = TransactionSyntax.LockStrength.SCHEMA_CHANGES;
            } else if (!tokens.accept("share", "row", "exclusive")
                    && !tokens.accept("share")
                    && !tokens.accept("access", "exclusive")) {
                tokens.expect("exclusive");
            }
            tokens.expect("mode");
        }
        return new TransactionSyntax.LockTables(tables, strength, tokens.accept("nowait"));
    }
}
