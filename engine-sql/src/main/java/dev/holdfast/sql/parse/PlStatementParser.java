package dev.holdfast.sql.parse;

import dev.holdfast.catalog.schema.RoutineDef;
import dev.holdfast.catalog.schema.RoutineType;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.ast.PlSyntax;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Parses the statements of PL/pgSQL that hold no others. */
final class PlStatementParser {
    private final PlScope scope;
    private final Tokens tokens;
    private final RoutineDef routine;

    PlStatementParser(PlScope scope, RoutineDef routine) {
        this.scope = scope;
        this.tokens = scope.tokens;
        this.routine = routine;
    }

    boolean atAssignment() {
        return Stream.of(":=", "=", "[", ".").anyMatch(tokens.peek(1)::is);
    }

    PlSyntax statement() {
        if (atAssignment()) {
            PlSyntax.Target target = scope.target();
            if (!tokens.accept(":=")) {
                tokens.expect("=");
            }
            PlSyntax.Sql value = scope.expression();
            scope.noteValue(target.slot(), value);
            return new PlSyntax.Assign(target, value);
        }
        if (tokens.accept("return")) {
            return tokens.atAny("next", "query") && !isVariableAlone()
                    ? returnRows()
                    : returnValue();
        }
        if (tokens.accept("raise")) {
            return new PlErrorParser(scope).raise();
        }
        if (tokens.accept("get")) {
            return new PlErrorParser(scope).diagnostics();
        }
        if (tokens.accept("assert")) {
            return new PlSyntax.Assert(
                    scope.expression(","), tokens.accept(",") ? scope.expression() : null);
        }
        if (tokens.accept("perform")) {
            return new PlSyntax.Perform(tokens.at(";") ? scope.sql("SELECT") : scope.expression());
        }
        if (tokens.accept("execute")) {
            return execute();
        }
        if (tokens.accept("open")) {
            return new PlCursorParser(scope).open();
        }
        if (tokens.atAny("fetch", "move")) {
            return new PlCursorParser(scope).fetch(tokens.next().is("move"));
        }
        if (tokens.accept("close")) {
            return new PlSyntax.Close(scope.variable());
        }
        if (tokens.atAny("commit", "rollback")) {
            return new PlSyntax.EndTransaction(
                    tokens.next().is("commit"),
                    !tokens.accept("and", "no", "chain") && tokens.accept("and", "chain"));
        }
        return sql();
    }

    private boolean isVariableAlone() {
        return !routine.returnsSet() && scope.peekVariable() != null;
    }

    private PlSyntax returnValue() {
        boolean valued = !tokens.at(";");
        if (valued && routine.kind() == RoutineDef.Kind.PROCEDURE) {
            throw tokens.invalid("RETURN cannot have a parameter in a procedure");
        }
        String takesNone =
                routine.returnsSet()
                        ? "returning set"
                        : routine.returns(RoutineType.Pseudo.VOID)
                                ? "returning void"
                                : routine.outputs().isEmpty() ? null : "with OUT parameters";
        if (valued && takesNone != null) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "RETURN cannot have a parameter in function " + takesNone);
        }
        return new PlSyntax.Return(takesNone == null ? scope.expression() : null);
    }

    private PlSyntax returnRows() {
        boolean query = tokens.next().is("query");
        if (!routine.returnsSet()) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "cannot use RETURN " + (query ? "QUERY" : "NEXT") + " in a non-SETOF function");
        }
        if (query) {
            return new PlSyntax.ReturnQuery(scope.query(";"));
        }
        if (routine.outputs().isEmpty()) {
            return new PlSyntax.ReturnNext(scope.expression());
        }
        if (!tokens.at(";")) {
            throw SqlState.DATATYPE_MISMATCH.error(
                    "RETURN NEXT cannot have a parameter in function with OUT parameters");
        }
        return new PlSyntax.ReturnNext(null);
    }

    private PlSyntax execute() {
        PlSyntax.Sql text = scope.expression("into", "using");
        List<PlSyntax.Target> into = List.of();
        List<PlSyntax.Sql> using = List.of();
        boolean strict = false;
        while (!tokens.at(";")) {
            if (into.isEmpty() && tokens.accept("into")) {
                strict = tokens.accept("strict");
                into = scope.targets();
            } else if (using.isEmpty() && tokens.accept("using")) {
                using = tokens.list(() -> scope.expression(",", "into"));
            } else {
                throw tokens.unexpected();
            }
        }
        return new PlSyntax.Run(new PlSyntax.Source(text, true, using, List.of()), into, strict);
    }

    /** A statement of SQL, whose INTO may stand anywhere but after INSERT or MERGE. */
    private PlSyntax sql() {
        StringJoiner text = new StringJoiner(" ");
        List<PlSyntax.Target> into = List.of();
        boolean strict = false;
        do {
            if (tokens.accept("insert", "into")) {
                text.add("INSERT INTO");
            } else if (tokens.accept("merge", "into")) {
                text.add("MERGE INTO");
            } else if (tokens.accept("into")) {
                if (!into.isEmpty()) {
                    throw tokens.invalid("INTO specified more than once");
                }
                strict = tokens.accept("strict");
                into = scope.targets();
            } else if (tokens.atAny("insert", "merge")) {
                text.add(tokens.next().text());
            } else {
                text.add(scope.text("into", "insert", "merge"));
            }
        } while (!tokens.at(";"));
        return new PlSyntax.Run(scope.written(text.toString()), into, strict);
    }
}
