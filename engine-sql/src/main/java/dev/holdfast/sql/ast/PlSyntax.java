package dev.holdfast.sql.ast;

import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A statement of PL/pgSQL. Its variables are numbered slots, and its blocks and loops have numbers
 * by which EXIT and CONTINUE name them.
 */
public sealed interface PlSyntax {
    /**
     * A whole body.
     *
     * @param variables by slot, from the first that the body itself declares
     * @param fragments each piece of SQL in it, by its id
     * @param constants the slots that are CONSTANT
     * @param places for each statement, by identity, a text such as "line 3 at RAISE"
     * @param preference null unless the body states one
     */
    record Program(
            Block block,
            List<Variable> variables,
            List<Sql> fragments,
            Set<Integer> constants,
            Map<PlSyntax, String> places,
            @Nullable Preference preference) {}

    /** What a name means that is both a column and a variable. */
    enum Preference {
        ERROR,
        USE_VARIABLE,
        USE_COLUMN
    }

    /**
     * A statement of SQL, or a query in place of an expression. It is parsed and bound when it
     * first runs.
     */
    record Sql(int id, String text, VariableNames names) {}

    /** {@code names} is the scope in which its type is looked up. */
    record Variable(
            int slot,
            String name,
            DeclaredType type,
            VariableNames names,
            boolean notNull,
            @Nullable Sql initial) {}

    /** A variable, or a field or an element within one. */
    record Target(int slot, List<Step> path) {}

    /** One of the two is set. */
    record Step(@Nullable String field, @Nullable Sql subscript) {}

    /**
     * Where rows come from: {@code sql} itself or, if it is {@code dynamic}, the statement whose
     * text it gives.
     *
     * @param arguments set the parameters of a declared cursor
     */
    record Source(Sql sql, boolean dynamic, List<Sql> using, List<Assign> arguments) {}

    record Branch(Sql condition, List<PlSyntax> body) {}

    /** {@code conditions} has SQLSTATEs, or the word "others". */
    record Handler(List<String> conditions, List<PlSyntax> body) {}

    /** SQLSTATE is in {@code errorSlot}, and SQLERRM in the next. */
    record Block(
            int id,
            List<Variable> variables,
            List<PlSyntax> body,
            List<Handler> handlers,
            int errorSlot)
            implements PlSyntax {}

    record Assign(Target target, Sql value) implements PlSyntax {}

    /**
     * IF or CASE. A CASE keeps its subject in {@code subject}'s target, and has no {@code
     * otherwise} unless one is written.
     */
    record Choice(
            @Nullable Assign subject, List<Branch> branches, @Nullable List<PlSyntax> otherwise)
            implements PlSyntax {}

    /** LOOP, or with a condition WHILE. */
    record Loop(int id, @Nullable Sql condition, List<PlSyntax> body) implements PlSyntax {}

    record ForRange(
            int id,
            int slot,
            boolean reverse,
            Sql from,
            Sql to,
            @Nullable Sql step,
            List<PlSyntax> body)
            implements PlSyntax {}

    record ForRows(int id, List<Target> targets, Source source, List<PlSyntax> body)
            implements PlSyntax {}

    record ForEach(int id, List<Target> targets, int slice, Sql array, List<PlSyntax> body)
            implements PlSyntax {}

    /** EXIT, or else CONTINUE. */
    record Jump(boolean exits, int target, @Nullable Sql condition) implements PlSyntax {}

    record Return(@Nullable Sql value) implements PlSyntax {}

    record ReturnNext(@Nullable Sql value) implements PlSyntax {}

    record ReturnQuery(Source source) implements PlSyntax {}

    /** With no code, format or options, it raises the error that is being handled again. */
    record Raise(
            String level,
            @Nullable String condition,
            @Nullable String format,
            List<Sql> arguments,
            Map<String, Sql> options)
            implements PlSyntax {}

    record Assert(Sql condition, @Nullable Sql message) implements PlSyntax {}

    /** A statement of SQL, or EXECUTE. */
    record Run(Source source, List<Target> into, boolean strict) implements PlSyntax {}

    record Perform(Sql query) implements PlSyntax {}

    record Diagnostic(Target target, String item) {}

    record GetDiagnostics(boolean stacked, List<Diagnostic> items) implements PlSyntax {}

    record Open(int cursor, Source source, boolean scrolls) implements PlSyntax {}

    /**
     * FETCH, or with no targets MOVE. It goes {@code count} rows, or else {@code fixedCount}, in
     * the direction.
     */
    record Fetch(
            int cursor,
            Direction direction,
            @Nullable Sql count,
            long fixedCount,
            List<Target> into)
            implements PlSyntax {}

    /** How a cursor moves. */
    enum Direction {
        FORWARD,
        BACKWARD,
        ABSOLUTE,
        RELATIVE
    }

    record Close(int cursor) implements PlSyntax {}

    /** COMMIT, or else ROLLBACK. */
    record EndTransaction(boolean commits, boolean chain) implements PlSyntax {}
}
