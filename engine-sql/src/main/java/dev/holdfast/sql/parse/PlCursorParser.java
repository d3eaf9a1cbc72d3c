package dev.holdfast.sql.parse;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.VariableNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Parses the declarations and statements of PL/pgSQL's cursors. */
final class PlCursorParser {
    private final PlScope scope;
    private final Tokens tokens;

    PlCursorParser(PlScope scope) {
        this.scope = scope;
        this.tokens = scope.tokens;
    }

    /** What follows the name of a cursor in DECLARE. Its parameters are declared with it. */
    List<PlSyntax.Variable> declaration(String name) {
        boolean scrolls = scrolls();
        tokens.expect("cursor");
        VariableNames outside = scope.names;
        scope.names = outside.enter(name);
        List<PlSyntax.Variable> parameters =
                !tokens.at("(")
                        ? List.of()
                        : tokens.parenthesized(
                                () ->
                                        tokens.list(
                                                () ->
                                                        scope.declare(
                                                                tokens.label(),
                                                                SignatureParser.type(tokens),
                                                                false,
                                                                null)));
        if (!tokens.accept("is")) {
            tokens.expect("for");
        }
        PlSyntax.Sql query = scope.sql(scope.text());
        scope.names = outside;
        PlSyntax.Variable cursor = scope.declare(name, "refcursor");
        scope.cursors.put(cursor.slot(), new PlScope.BoundCursor(query, parameters, scrolls));
        return Stream.concat(parameters.stream(), Stream.of(cursor)).toList();
    }

    /**
     * The rows of the declared cursor whose name comes next, with its arguments. Null if none
     * comes.
     */
    PlSyntax.@Nullable Source boundSource() {
        VariableNames.Match match = scope.peekVariable();
        PlScope.BoundCursor cursor = match == null ? null : scope.cursors.get(match.slot());
        if (cursor == null) {
            return null;
        }
        String subject = "cursor \"" + tokens.peek().text() + "\"";
        scope.variable();
        if (tokens.at("(") == cursor.parameters().isEmpty()) {
            throw tokens.invalid(
                    subject + (tokens.at("(") ? " has no arguments" : " has arguments"));
        }
        Map<Integer, PlSyntax.Assign> arguments = new LinkedHashMap<>();
        if (tokens.accept("(")) {
            do {
                int slot = parameter(cursor, arguments.size(), subject);
                if (arguments.put(
                                slot,
                                new PlSyntax.Assign(
                                        new PlSyntax.Target(slot, List.of()),
                                        scope.expression(",", ")")))
                        != null) {
                    throw tokens.invalid(
                            "a value for a parameter of "
                                    + subject
                                    + " is specified more than once");
                }
            } while (tokens.accept(","));
            tokens.expect(")");
        }
        if (arguments.size() < cursor.parameters().size()) {
            throw tokens.invalid("not enough arguments for " + subject);
        }
        return new PlSyntax.Source(
                cursor.query(), false, List.of(), List.copyOf(arguments.values()));
    }

    PlSyntax open() {
        VariableNames.Match match = scope.peekVariable();
        PlSyntax.Source bound = boundSource();
        if (match != null && bound != null) {
            return new PlSyntax.Open(
                    match.slot(),
                    bound,
                    Objects.requireNonNull(scope.cursors.get(match.slot())).scrolls());
        }
        int cursor = scope.variable();
        boolean scrolls = scrolls();
        tokens.expect("for");
        return new PlSyntax.Open(cursor, scope.query(";"), scrolls);
    }

    PlSyntax fetch(boolean moves) {
        PlSyntax.Direction direction = PlSyntax.Direction.FORWARD;
        long rows = 1;
        boolean counted = false;
        if (tokens.atAny("first", "last")) {
            direction = PlSyntax.Direction.ABSOLUTE;
            rows = tokens.next().is("first") ? 1 : -1;
        } else if (tokens.accept("prior")) {
            direction = PlSyntax.Direction.BACKWARD;
        } else if (!tokens.accept("next")
                && !tokens.peek(1).is("into")
                && !tokens.peek(1).is(";")) {
            if (tokens.atAny("forward", "backward", "absolute", "relative")) {
                direction =
                        PlSyntax.Direction.valueOf(tokens.next().text().toUpperCase(Locale.ROOT));
            }
            rows = tokens.accept("all") ? Integer.MAX_VALUE : 1;
            counted = !tokens.atAny("from", "in");
        }
        PlSyntax.Sql count = counted ? scope.expression("from", "in") : null;
        if (!moves
                && (counted || rows > 1)
                && (direction == PlSyntax.Direction.FORWARD
                        || direction == PlSyntax.Direction.BACKWARD)) {
            throw SqlState.FEATURE_NOT_SUPPORTED.error(
                    "FETCH statement cannot return multiple rows");
        }
        if (!tokens.accept("from")) {
            tokens.accept("in");
        }
        int cursor = scope.variable();
        if (!moves) {
            tokens.expect("into");
        }
        return new PlSyntax.Fetch(
                cursor, direction, count, rows, moves ? List.of() : scope.targets());
    }

    private int parameter(PlScope.BoundCursor cursor, int position, String subject) {
        if (tokens.peek(1).is(":=") || tokens.peek(1).is("=>")) {
            String name = tokens.label();
            tokens.next();
            return cursor.parameters().stream()
                    .filter(each -> each.name().equals(name))
                    .findFirst()
                    .orElseThrow(
                            () ->
                                    tokens.invalid(
                                            subject + " has no argument named \"" + name + "\""))
                    .slot();
        }
        if (position >= cursor.parameters().size()) {
            throw tokens.invalid("too many arguments for " + subject);
        }
        return cursor.parameters().get(position).slot();
    }

    private boolean scrolls() {
        tokens.accept("scroll");
        return !tokens.accept("no", "scroll");
    }
}
