package dev.holdfast.sql.routine.plpgsql;

import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.txn.Change;
import dev.holdfast.core.type.RowValue;
import dev.holdfast.sql.ast.ChangeSyntax;
import dev.holdfast.sql.ast.InvokeSyntax;
import dev.holdfast.sql.ast.PlSyntax;
import dev.holdfast.sql.ast.QuerySyntax;
import dev.holdfast.sql.ast.Statement;
import dev.holdfast.sql.ast.Syntax;
import dev.holdfast.sql.ast.VariableNames;
import dev.holdfast.sql.ast.WithChangeSyntax;
import dev.holdfast.sql.parse.Parser;
import dev.holdfast.sql.routine.frame.BoundCall;
import dev.holdfast.sql.routine.frame.Fragment;
import dev.holdfast.sql.routine.frame.Frame;
import dev.holdfast.sql.routine.frame.Rows;
import dev.holdfast.sql.routine.frame.ScrollableRows;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the statements of PL/pgSQL that run SQL: written ones, EXECUTE, and those of cursors. */
final class PlQueries {
    private final PlVariables variables;
    private final Frame frame;

    PlQueries(PlVariables variables) {
        this.variables = variables;
        this.frame = variables.frame;
    }

    /** The rows of a statement that must return some. The caller closes them. */
    Rows rows(PlSyntax.Source source) {
        Rows rows = start(source);
        if (!rows.areReturned()) {
            throw SqlState.INVALID_CURSOR_DEFINITION.error(
                    "cannot open a statement that returns no rows as cursor");
        }
        return rows;
    }

    void run(PlSyntax.Run run) {
        Statement written =
                run.source().dynamic()
                        ? null
                        : variables.body.fragment(run.source().sql()).statement();
        if (written instanceof InvokeSyntax.CallProcedure procedure) {
            call(procedure.call(), run.source());
            return;
        }
        try (Rows rows =
                written != null && !run.into().isEmpty()
                        ? variables
                                .body
                                .fragment(run.source().sql())
                                .run(frame, run.strict() ? 2 : 1)
                        : start(run.source())) {
            long count = rows.changed();
            if (!run.into().isEmpty()) {
                count = Math.max(count, into(run, rows));
            } else if (rows.areReturned() && written != null) {
                throw SqlState.SYNTAX_ERROR
                        .error("query has no destination for result data")
                        .withHint(
                                "If you want to discard the results of a SELECT, use PERFORM instead.");
            } else {
                count = Math.max(count, rows.skipRest());
            }
            variables.rowCount = count;
            if (written instanceof QuerySyntax
                    || written instanceof WithChangeSyntax
                    || (written instanceof ChangeSyntax
                            && !(written instanceof ChangeSyntax.TruncateTables))) {
                variables.setFound(count > 0);
            }
        }
    }

    void perform(PlSyntax.Sql query) {
        try (Rows rows = variables.body.fragment(query).run(frame)) {
            variables.setCount(rows.skipRest());
        }
    }

    void open(PlSyntax.Open open) {
        Map<String, ScrollableRows> cursors = cursors();
        String name = (String) frame.values[open.cursor()];
        if (name != null && cursors.containsKey(name)) {
            throw SqlState.DUPLICATE_CURSOR.error("cursor \"" + name + "\" already in use");
        }
        try (Rows rows = rows(open.source())) {
            String chosen =
                    name != null
                            ? name
                            : "<unnamed portal "
                                    + frame.runner
                                            .transaction()
                                            .context()
                                            .transaction()
                                            .nextChangeNumber()
                                    + ">";
            cursors.put(chosen, new ScrollableRows(rows, open.scrolls()));
            frame.runner
                    .transaction()
                    .context()
                    .transaction()
                    .record(Change.undoneBy(() -> cursors.remove(chosen)));
            frame.values[open.cursor()] = chosen;
        }
    }

    void fetch(PlSyntax.Fetch fetch) {
        ScrollableRows cursor = cursor(fetch.cursor());
        long count =
                cursor.move(
                        fetch.direction(),
                        fetch.count() == null
                                ? fetch.fixedCount()
                                : variables.integer(
                                        fetch.count(), "relative or absolute cursor position"));
        if (!fetch.into().isEmpty()) {
            variables.assignRow(fetch.into(), cursor.current(), cursor.type());
        }
        variables.setCount(count);
    }

    void close(int slot) {
        cursor(slot);
        cursors().remove((String) frame.values[slot]);
    }

    private Map<String, ScrollableRows> cursors() {
        return frame.runner.routines().cursors(frame.runner.transaction());
    }

    private ScrollableRows cursor(int slot) {
        if (frame.values[slot] == null) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error(
                    "cursor variable \"" + variables.body.nameOf(slot) + "\" is null");
        }
        ScrollableRows cursor = cursors().get(String.valueOf(frame.values[slot]));
        if (cursor == null) {
            throw SqlState.INVALID_CURSOR_NAME.error(
                    "cursor \"" + frame.values[slot] + "\" does not exist");
        }
        return cursor;
    }

    /** Returns how many rows it took. */
    private long into(PlSyntax.Run run, Rows rows) {
        if (!rows.areReturned()) {
            throw SqlState.SYNTAX_ERROR.error("INTO used with a command that cannot return data");
        }
        RowValue first = rows.next();
        if (first == null && run.strict()) {
            throw SqlState.NO_DATA_FOUND.error("query returned no rows");
        }
        boolean single = run.strict() || (rows.changed() > 0 && !run.source().dynamic());
        if (single && rows.next() != null) {
            throw SqlState.TOO_MANY_ROWS
                    .error("query returned more than one row")
                    .withHint("Make sure the query returns a single row, or use LIMIT 1.");
        }
        variables.assignRow(run.into(), first, rows.type());
        return first == null ? 0 : 1 + (run.source().dynamic() ? rows.skipRest() : 0);
    }

    /** The outputs of a procedure go to the variables that stand in their places. */
    private void call(Syntax.Call call, PlSyntax.Source source) {
        Fragment fragment = variables.body.fragment(source.sql());
        List<PlSyntax.Target> targets = new ArrayList<>();
        BoundCall bound =
                BoundCall.of(
                        call,
                        fragment.binding(
                                frame.binding(),
                                fragment.variables(frame.types, frame.runner.settings())));
        for (int position : bound.outputArguments()) {
            targets.add(
                    target(
                            position < 0 ? null : call.arguments().get(position),
                            source.sql().names()));
        }
        try (Rows rows = start(source)) {
            RowValue outputs = rows.next();
            for (int i = 0; outputs != null && i < targets.size(); i++) {
                variables.assign(targets.get(i), outputs.get(i), rows.type().fieldType(i));
            }
        }
    }

    private PlSyntax.Target target(@Nullable Syntax argument, VariableNames names) {
        Syntax value = argument instanceof Syntax.NamedArgument named ? named.value() : argument;
        List<String> name =
                value instanceof Syntax.Reference reference
                        ? Stream.concat(
                                        reference.qualifiers().stream(),
                                        Stream.of(reference.name()))
                                .toList()
                        : value instanceof Syntax.Parameter parameter
                                ? List.of("$" + (parameter.number() + 1))
                                : List.of("");
        VariableNames.Match match =
                names.find(name, slot -> frame.types[slot] != null && frame.types[slot].isRecord());
        if (match == null) {
            throw SqlState.SYNTAX_ERROR.error(
                    "a procedure parameter is an output parameter but corresponding argument is not writable");
        }
        if (variables.body.program.constants().contains(match.slot())) {
            throw SqlState.ERROR_IN_ASSIGNMENT.error(
                    "variable \""
                            + variables.body.nameOf(match.slot())
                            + "\" is declared CONSTANT");
        }
        return new PlSyntax.Target(
                match.slot(),
                name.stream()
                        .skip(match.parts())
                        .map(field -> new PlSyntax.Step(field, null))
                        .toList());
    }

    private Rows start(PlSyntax.Source source) {
        source.arguments().forEach(variables::assign);
        return source.dynamic()
                ? execute(source)
                : variables.body.fragment(source.sql()).run(frame);
    }

    /**
     * The text sees no variables, only the values of USING. Of several statements, the last gives
     * the result.
     */
    private Rows execute(PlSyntax.Source source) {
        String text = variables.text(source.sql());
        if (text == null) {
            throw SqlState.NULL_VALUE_NOT_ALLOWED.error("query string argument of EXECUTE is null");
        }
        Frame using = frame.forExecute(source.using().size());
        VariableNames names = VariableNames.of("");
        for (int i = 0; i < using.values.length; i++) {
            using.values[i] = variables.value(source.using().get(i));
            using.types[i] = frame.valueType();
            names = names.with("$" + (i + 1), i);
        }
        Rows last = new Rows(null, null);
        frame.runner.hold();
        try {
            Parser.Parsed parsed = Parser.parse(text, false);
            for (int i = 0; i < parsed.statements().size(); i++) {
                last.skipRest();
                last =
                        new Fragment(
                                        parsed.statements().get(i),
                                        parsed.requirements().get(i),
                                        names)
                                .run(using);
            }
        } finally {
            frame.runner.release();
        }
        return last;
    }
}
