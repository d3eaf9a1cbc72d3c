package dev.holdfast.sql.parse;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.DeclaredType;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.VariableNames;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the parsers of one PL/pgSQL body share: its tokens, the variables in scope, and the pieces
 * of SQL found so far.
 */
final class PlScope {
    /** A cursor that was declared with its query. */
    record BoundCursor(PlSyntax.Sql query, List<PlSyntax.Variable> parameters, boolean scrolls) {}

    final Tokens tokens;
    final List<PlSyntax.Variable> variables = new ArrayList<>();
    final List<PlSyntax.Sql> fragments = new ArrayList<>();
    final Map<Integer, BoundCursor> cursors = new HashMap<>();
    final Set<Integer> constants = new HashSet<>();
    VariableNames names;
    private final int firstSlot;
    private final String body;

    /** The line that the body has reached at {@code counted}. */
    private int line = 1;

    private int counted;

    /** The slots that have been given TG_ARGV, and those that have been subscripted. */
    private final Set<Integer> argumentCopies = new HashSet<>();

    private final Set<Integer> subscripted = new HashSet<>();

    PlScope(String body, VariableNames names, int firstSlot) {
        this.tokens = new Tokens(body, false);
        this.names = names;
        this.firstSlot = firstSlot;
        this.body = body;
    }

    /** The line of the next token. */
    int line() {
        for (; counted < tokens.peek().start(); counted++) {
            line += body.charAt(counted) == '\n' ? 1 : 0;
        }
        return line;
    }

    /** Notes the value that a variable is given. */
    void noteValue(int slot, PlSyntax.@Nullable Sql value) {
        if (value != null && value.text().equalsIgnoreCase("SELECT tg_argv")) {
            argumentCopies.add(slot);
        }
    }

    /** A copy of TG_ARGV would count from 0 in PostgreSQL, and from 1 here. */
    void requireNoSubscriptedCopy() {
        if (argumentCopies.stream().anyMatch(subscripted::contains)) {
            throw SqlState.FEATURE_NOT_SUPPORTED
                    .error("a subscript of a variable that holds TG_ARGV is not supported")
                    .withHint("Subscript TG_ARGV itself.");
        }
    }

    PlSyntax.Variable declare(
            String name, DeclaredType type, boolean notNull, PlSyntax.@Nullable Sql initial) {
        PlSyntax.Variable variable =
                new PlSyntax.Variable(
                        firstSlot + variables.size(), name, type, names, notNull, initial);
        variables.add(variable);
        noteValue(variable.slot(), initial);
        names = names.with(name, variable.slot());
        return variable;
    }

    PlSyntax.Variable declare(String name, String builtInType) {
        return declare(name, DeclaredType.of(builtInType), false, null);
    }

    PlSyntax.Sql sql(String text) {
        PlSyntax.Sql sql = new PlSyntax.Sql(fragments.size(), text, names);
        fragments.add(sql);
        return sql;
    }

    /** An expression, which ends before one of these words or symbols. */
    PlSyntax.Sql expression(String... until) {
        return sql("SELECT " + text(until));
    }

    /** Takes SQL up to one of these words or symbols, or the semicolon, outside all parentheses. */
    String text(String... until) {
        TriggerArgumentText copy = new TriggerArgumentText(tokens);
        int blocks = 0;
        boolean creates = tokens.at("create");
        for (int depth = 0; depth > 0 || blocks > 0 || !(tokens.at(";") || tokens.atAny(until)); ) {
            blocks += creates ? RoutineParser.blockChange(tokens, blocks) : 0;
            depth += tokens.atAny("(", "[") ? 1 : tokens.atAny(")", "]") ? -1 : 0;
            if (tokens.peek().kind() == Token.Kind.END || depth < 0) {
                throw tokens.unexpected();
            }
            VariableNames.Match array = tokens.peek(1).is("[") ? peekVariable() : null;
            if (array != null) {
                subscripted.add(array.slot());
            }
            copy.take(depth);
        }
        String text = copy.toString();
        if (text.isEmpty()) {
            throw tokens.invalid("missing expression at or near \"" + tokens.peek().text() + "\"");
        }
        return text;
    }

    /** The variable whose name comes next, if one does. */
    VariableNames.@Nullable Match peekVariable() {
        Token.Kind kind = tokens.peek().kind();
        if (kind != Token.Kind.WORD
                && kind != Token.Kind.QUOTED_NAME
                && kind != Token.Kind.PARAMETER) {
            return null;
        }
        List<String> parts =
                new ArrayList<>(
                        List.of((kind == Token.Kind.PARAMETER ? "$" : "") + tokens.peek().text()));
        while (tokens.peek(2 * parts.size() - 1).is(".")) {
            parts.add(tokens.peek(2 * parts.size()).text());
        }
        return names.find(parts, slot -> true);
    }

    /** Takes the name of a variable, and returns its slot. */
    int variable() {
        VariableNames.Match match = peekVariable();
        if (match == null) {
            throw tokens.atName()
                    ? tokens.invalid("\"" + tokens.peek().text() + "\" is not a known variable")
                    : tokens.unexpected();
        }
        for (int i = 1; i < 2 * match.parts(); i++) {
            tokens.next();
        }
        return match.slot();
    }

    PlSyntax.Target target() {
        int slot = variable();
        if (constants.contains(slot)) {
            throw SqlState.ERROR_IN_ASSIGNMENT.error(
                    "variable \""
                            + variables.get(slot - firstSlot).name()
                            + "\" is declared CONSTANT");
        }
        List<PlSyntax.Step> path = new ArrayList<>();
        while (tokens.atAny(".", "[")) {
            if (tokens.next().is(".")) {
                path.add(new PlSyntax.Step(tokens.label(), null));
                continue;
            }
            path.add(new PlSyntax.Step(null, expression("]", ":")));
            if (tokens.at(":")) {
                throw tokens.unsupported("assignment to a slice of an array");
            }
            tokens.expect("]");
        }
        return new PlSyntax.Target(slot, List.copyOf(path));
    }

    List<PlSyntax.Target> targets() {
        return tokens.list(this::target);
    }

    /** What follows EXECUTE, where no INTO can. */
    PlSyntax.Source dynamic(String until) {
        PlSyntax.Sql text = expression("using", until);
        return new PlSyntax.Source(
                text,
                true,
                tokens.accept("using") ? tokens.list(() -> expression(",", until)) : List.of(),
                List.of());
    }

    /** A query, or EXECUTE with the text of one. */
    PlSyntax.Source query(String until) {
        return tokens.accept("execute") ? dynamic(until) : written(text(until));
    }

    PlSyntax.Source written(String statement) {
        return new PlSyntax.Source(sql(statement), false, List.of(), List.of());
    }
}
