package dev.holdfast.sql.parse;

import dev.holdfast.sql.ast.CursorSyntax;
import dev.holdfast.sql.ast.DiscardSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.SchemaSyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.lex.Token;
import java.util.List;
import java.util.Locale;

/** Parses the statements about what a session holds: its cursors, and DISCARD. */
final class SessionParser {
    private SessionParser() {}

    static Statement statement(Tokens tokens) {
        if (tokens.accept("declare")) {
            return declare(tokens);
        } else if (tokens.atAny("fetch", "move")) {
            return fetch(tokens.next().is("move"), tokens);
        } else if (tokens.accept("close")) {
            return new CursorSyntax.Close(tokens.accept("all") ? null : tokens.name());
        } else if (tokens.accept("discard")) {
            return discard(tokens);
        }
        tokens.expect("unlisten");
        // There is no LISTEN, so it has nothing to undo.
        if (!tokens.accept("*")) {
            tokens.name();
        }
        return new SchemaSyntax.NoOp("UNLISTEN", List.of());
    }

    private static Statement declare(Tokens tokens) {
        String name = tokens.name();
        boolean binary = false;
        while (!tokens.accept("cursor")) {
            tokens.refuse("scroll");
            if (tokens.accept("binary")) {
                binary = true;
            } else if (!tokens.accept("no", "scroll") && !tokens.accept("asensitive")) {
                tokens.expect("insensitive");
            }
        }
        boolean hold = !tokens.accept("without", "hold") && tokens.accept("with", "hold");
        tokens.expect("for");
        if (tokens.nested(() -> Parser.statement(tokens)) instanceof QuerySyntax query) {
            return new CursorSyntax.Declare(name, binary, hold, query);
        }
        throw tokens.invalid("a cursor needs a query");
    }

    private static Statement fetch(boolean skips, Tokens tokens) {
        if (tokens.atAny("prior", "first", "last", "absolute", "relative", "backward")
                && !tokens.peek(1).is(";")
                && tokens.peek(1).kind() != Token.Kind.END) {
            throw tokens.unsupported("a cursor that does not move forward");
        }
        long count = 1;
        if (!tokens.accept("next")) {
            tokens.accept("forward");
            count =
                    tokens.accept("all")
                            ? Long.MAX_VALUE
                            : tokens.atAny("-", "+") || tokens.peek().kind() == Token.Kind.NUMBER
                                    ? tokens.integer()
                                    : 1;
        }
        if (count <= 0) {
            throw tokens.unsupported("a cursor that does not move forward");
        }
        if (!tokens.accept("from")) {
            tokens.accept("in");
        }
        return new CursorSyntax.Fetch(tokens.name(), count, skips);
    }

    private static Statement discard(Tokens tokens) {
        for (DiscardSyntax.Target target : DiscardSyntax.Target.values()) {
            if (tokens.accept(target.name().toLowerCase(Locale.ROOT))) {
                return new DiscardSyntax(target);
            }
        }
        tokens.expect("temporary");
        return new DiscardSyntax(DiscardSyntax.Target.TEMP);
    }
}
