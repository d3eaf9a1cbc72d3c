package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.DeclaredType;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.VariableNames;
import dev.holdfast.sql.lex.Token;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;

/**
 * Parses a body in PL/pgSQL: its blocks, declarations, branches and loops. The SQL within is only
 * cut out.
 */
public final class PlBlockParser {
    /** A block or a loop that is being parsed. */
    private record Enclosing(int id, String label, boolean isLoop) {}

    private final PlScope scope;
    private final Tokens tokens;
    private final PlCursorParser cursors;
    private final PlStatementParser simple;
    private final Deque<Enclosing> enclosing = new ArrayDeque<>();
    private final IdentityHashMap<PlSyntax, String> places = new IdentityHashMap<>();
    private int lastId;

    private PlBlockParser(PlScope scope, RoutineDef routine) {
        this.scope = scope;
        this.tokens = scope.tokens;
        this.cursors = new PlCursorParser(scope);
        this.simple = new PlStatementParser(scope, routine);
    }

    /**
     * {@code names} has the variables that the caller supplies, in the slots before {@code
     * firstSlot}.
     */
    public static PlSyntax.Program parse(
            String body, RoutineDef routine, VariableNames names, int firstSlot) {
        return new PlBlockParser(new PlScope(body, names, firstSlot), routine).program();
    }

    private PlSyntax.Program program() {
        PlSyntax.Preference preference = null;
        while (tokens.accept("#")) {
            if (tokens.accept("variable_conflict")
                    && tokens.atAny("error", "use_variable", "use_column")) {
                preference =
                        PlSyntax.Preference.valueOf(tokens.next().text().toUpperCase(Locale.ROOT));
            } else if (tokens.accept("print_strict_params") || tokens.accept("option")) {
                tokens.label();
            } else {
                throw tokens.unexpected();
            }
        }
        PlSyntax.Block block = block(label());
        tokens.accept(";");
        if (tokens.peek().kind() != Token.Kind.END) {
            throw tokens.unexpected();
        }
        scope.requireNoSubscriptedCopy();
        return new PlSyntax.Program(
                block,
                List.copyOf(scope.variables),
                List.copyOf(scope.fragments),
                Set.copyOf(scope.constants),
                places,
                preference);
    }

    private String label() {
        if (!tokens.accept("<<")) {
            return "";
        }
        String label = tokens.label();
        tokens.expect(">>");
        return label;
    }

    private PlSyntax.Block block(String label) {
        VariableNames outside = scope.names;
        scope.names = outside.enter(label);
        List<PlSyntax.Variable> variables = new ArrayList<>();
        for (boolean declares = tokens.at("declare"); declares && !tokens.at("begin"); ) {
            if (!tokens.accept("declare")) {
                variables.addAll(declaration());
                tokens.expect(";");
            }
        }
        tokens.expect("begin");
        int id = enter(label, false);
        List<PlSyntax> body = statements("exception", "end");
        List<PlSyntax.Handler> handlers = new ArrayList<>();
        int errorSlot = -1;
        if (tokens.accept("exception")) {
            errorSlot = scope.declare("sqlstate", "text").slot();
            scope.declare("sqlerrm", "text");
            do {
                tokens.expect("when");
                List<String> conditions = new PlErrorParser(scope).conditions();
                tokens.expect("then");
                handlers.add(new PlSyntax.Handler(conditions, statements("when", "end")));
            } while (!tokens.at("end"));
        }
        tokens.expect("end");
        leave(outside);
        return new PlSyntax.Block(
                id, List.copyOf(variables), body, List.copyOf(handlers), errorSlot);
    }

    private List<PlSyntax.Variable> declaration() {
        String name = tokens.label();
        if (scope.names.declares(name)) {
            throw tokens.invalid("duplicate declaration at or near \"" + name + "\"");
        }
        if (tokens.accept("alias", "for")) {
            if (scope.peekVariable() == null) {
                throw SqlState.UNDEFINED_OBJECT.error(
                        "variable \"" + tokens.peek().text() + "\" does not exist");
            }
            scope.names = scope.names.with(name, scope.variable());
            return List.of();
        }
        if (tokens.atAny("cursor", "scroll") || tokens.at("no", "scroll")) {
            return cursors.declaration(name);
        }
        boolean constant = tokens.accept("constant");
        DeclaredType type = SignatureParser.type(tokens);
        if (tokens.at("collate")) {
            ExpressionParser.collation(tokens);
        }
        boolean notNull = tokens.accept("not", "null");
        PlSyntax.Sql initial =
                tokens.accept(":=") || tokens.accept("=") || tokens.accept("default")
                        ? scope.expression()
                        : null;
        if (notNull && initial == null) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error(
                    "variable \""
                            + name
                            + "\" must have a default value, since it's declared NOT NULL");
        }
        PlSyntax.Variable variable = scope.declare(name, type, notNull, initial);
        if (constant) {
            scope.constants.add(variable.slot());
        }
        return List.of(variable);
    }

    private List<PlSyntax> statements(String... until) {
        List<PlSyntax> statements = new ArrayList<>();
        while (!tokens.atAny(until)) {
            if (!tokens.accept("null", ";")) {
                int line = scope.line();
                String word = tokens.peek().text();
                PlSyntax statement = tokens.nested(this::statement);
                places.put(statement, "line " + line + " at " + kindOf(statement, word));
                statements.add(statement);
                tokens.expect(";");
            }
        }
        return List.copyOf(statements);
    }

    /** PostgreSQL's name for a statement that starts with {@code word}. */
    private static String kindOf(PlSyntax statement, String word) {
        if (statement instanceof PlSyntax.Assign) {
            return "assignment";
        } else if (statement instanceof PlSyntax.Block) {
            return "statement block";
        } else if (statement instanceof PlSyntax.Loop loop) {
            return loop.condition() == null ? "LOOP" : "WHILE";
        } else if (statement instanceof PlSyntax.ForRange) {
            return "FOR with integer loop variable";
        } else if (statement instanceof PlSyntax.ForRows loop) {
            return loop.source().dynamic() ? "FOR over EXECUTE statement" : "FOR over SELECT rows";
        } else if (statement instanceof PlSyntax.ForEach) {
            return "FOREACH over array";
        } else if (statement instanceof PlSyntax.ReturnNext) {
            return "RETURN NEXT";
        } else if (statement instanceof PlSyntax.ReturnQuery) {
            return "RETURN QUERY";
        } else if (statement instanceof PlSyntax.GetDiagnostics get) {
            return get.stacked() ? "GET STACKED DIAGNOSTICS" : "GET DIAGNOSTICS";
        }
        return statement instanceof PlSyntax.Run && !Set.of("execute", "call", "do").contains(word)
                ? "SQL statement"
                : word.toUpperCase(Locale.ROOT);
    }

    private PlSyntax statement() {
        String label = label();
        if (tokens.atAny("declare", "begin")) {
            return block(label);
        }
        if (tokens.atAny("loop", "while", "for", "foreach")) {
            return loop(label);
        }
        if (!label.isEmpty() || tokens.atAny("end", "else", "when", "then")) {
            throw tokens.unexpected();
        }
        if (tokens.accept("if")) {
            return branches();
        }
        if (tokens.accept("case")) {
            return choice();
        }
        return tokens.atAny("exit", "continue") && !simple.atAssignment()
                ? jump(tokens.next().is("exit"))
                : simple.statement();
    }

    private PlSyntax branches() {
        List<PlSyntax.Branch> branches = new ArrayList<>();
        do {
            PlSyntax.Sql condition = scope.expression("then");
            tokens.expect("then");
            branches.add(
                    new PlSyntax.Branch(condition, statements("elsif", "elseif", "else", "end")));
        } while (tokens.accept("elsif") || tokens.accept("elseif"));
        List<PlSyntax> otherwise = tokens.accept("else") ? statements("end") : List.of();
        tokens.expect("end", "if");
        return new PlSyntax.Choice(null, List.copyOf(branches), otherwise);
    }

    private PlSyntax choice() {
        VariableNames outside = scope.names;
        PlSyntax.Assign subject = null;
        if (!tokens.at("when")) {
            PlSyntax.Sql value = scope.expression("when");
            subject =
                    new PlSyntax.Assign(
                            new PlSyntax.Target(
                                    scope.declare("CASE subject", "text").slot(), List.of()),
                            value);
        }
        List<PlSyntax.Branch> branches = new ArrayList<>();
        do {
            tokens.expect("when");
            PlSyntax.Sql condition =
                    subject == null
                            ? scope.expression("then")
                            : scope.sql("SELECT \"CASE subject\" IN (" + scope.text("then") + ")");
            tokens.expect("then");
            branches.add(new PlSyntax.Branch(condition, statements("when", "else", "end")));
        } while (tokens.at("when"));
        List<PlSyntax> otherwise = tokens.accept("else") ? statements("end") : null;
        tokens.expect("end", "case");
        scope.names = outside;
        return new PlSyntax.Choice(subject, List.copyOf(branches), otherwise);
    }

    private PlSyntax loop(String label) {
        VariableNames outside = scope.names;
        scope.names = outside.enter(label);
        int id = enter(label, true);
        PlSyntax loop;
        if (tokens.accept("for")) {
            loop = forLoop(id);
        } else if (tokens.accept("foreach")) {
            List<PlSyntax.Target> targets = scope.targets();
            int slice = tokens.accept("slice") ? tokens.typeModifier() : 0;
            tokens.expect("in", "array");
            loop = new PlSyntax.ForEach(id, targets, slice, scope.expression("loop"), loopBody());
        } else {
            loop =
                    new PlSyntax.Loop(
                            id,
                            tokens.accept("while") ? scope.expression("loop") : null,
                            loopBody());
        }
        leave(outside);
        return loop;
    }

    private PlSyntax forLoop(int id) {
        if (tokens.peek(1).is("in") && atRange()) {
            String name = tokens.label();
            tokens.next();
            boolean reverse = tokens.accept("reverse");
            PlSyntax.Sql from = scope.expression("..");
            tokens.expect("..");
            PlSyntax.Sql to = scope.expression("by", "loop");
            PlSyntax.Sql step = tokens.accept("by") ? scope.expression("loop") : null;
            return new PlSyntax.ForRange(
                    id, scope.declare(name, "int4").slot(), reverse, from, to, step, loopBody());
        }
        if (tokens.peek(1).is("in") && isBoundCursor(tokens.peek(2))) {
            String name = tokens.label();
            tokens.next();
            PlSyntax.Source source = Objects.requireNonNull(cursors.boundSource());
            return new PlSyntax.ForRows(
                    id,
                    List.of(new PlSyntax.Target(scope.declare(name, "record").slot(), List.of())),
                    source,
                    loopBody());
        }
        List<PlSyntax.Target> targets = scope.targets();
        tokens.expect("in");
        return new PlSyntax.ForRows(id, targets, scope.query("loop"), loopBody());
    }

    private boolean isBoundCursor(Token token) {
        VariableNames.Match match =
                Tokens.isName(token)
                        ? scope.names.find(List.of(token.text()), slot -> false)
                        : null;
        return match != null && scope.cursors.containsKey(match.slot()) && !tokens.peek(3).is(".");
    }

    private boolean atRange() {
        for (int i = 2;
                !tokens.peek(i).is("loop") && tokens.peek(i).kind() != Token.Kind.END;
                i++) {
            if (tokens.peek(i).is("..")) {
                return true;
            }
        }
        return false;
    }

    private List<PlSyntax> loopBody() {
        tokens.expect("loop");
        List<PlSyntax> body = statements("end");
        tokens.expect("end", "loop");
        return body;
    }

    private PlSyntax jump(boolean exits) {
        String label = tokens.atAny("when", ";") ? null : tokens.label();
        Enclosing target =
                enclosing.stream()
                        .filter(each -> label == null ? each.isLoop : each.label.equals(label))
                        .findFirst()
                        .orElse(null);
        if (target == null) {
            throw tokens.invalid(
                    label != null
                            ? "there is no label \""
                                    + label
                                    + "\" attached to any block or loop enclosing this statement"
                            : exits
                                    ? "EXIT cannot be used outside a loop, unless it has a label"
                                    : "CONTINUE cannot be used outside a loop");
        }
        if (!exits && !target.isLoop) {
            throw tokens.invalid("block label \"" + label + "\" cannot be used in CONTINUE");
        }
        return new PlSyntax.Jump(
                exits, target.id, tokens.accept("when") ? scope.expression() : null);
    }

    private int enter(String label, boolean isLoop) {
        enclosing.push(new Enclosing(++lastId, label, isLoop));
        return lastId;
    }

    /** Takes the label that may follow END. */
    private void leave(VariableNames outside) {
        String label = enclosing.pop().label;
        scope.names = outside;
        String written = tokens.atStatementEnd() ? label : tokens.label();
        if (!written.equals(label)) {
            throw tokens.invalid(
                    "end label \""
                            + written
                            + (label.isEmpty()
                                    ? "\" specified for unlabeled block"
                                    : "\" differs from block's label \"" + label + "\""));
        }
    }
}
