package dev.holdfast.cli;

import dev.holdfast.cli.print.Console;
import dev.holdfast.cli.print.TerminalText;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.sql.script.ScriptStatement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The failures of a run that went on after them: how many of each SQLSTATE, and the first few. */
final class FailureSummary {
    private static final int LISTED_PER_STATE = 10;

    private static final class Group {
        final List<String> first = new ArrayList<>();
        long count;
    }

    private final Map<SqlState, Group> groups = new LinkedHashMap<>();
    private long total;

    void add(ScriptStatement statement, SqlException error) {
        Group group = groups.computeIfAbsent(error.state(), state -> new Group());
        total++;
        if (group.count++ < LISTED_PER_STATE) {
            group.first.add(statement.place(error.offset()) + error.getMessage());
        }
    }

    boolean isEmpty() {
        return total == 0;
    }

    void print(Console console, long statements) {
        String all = TerminalText.counted(statements, "statement");
        console.tell(total + " of " + all + " failed" + (isEmpty() ? "." : ":"));
        groups.forEach(
                (state, group) -> {
                    String meaning = state.name().toLowerCase(Locale.ROOT).replace('_', ' ');
                    console.tell("  " + state.code() + " " + meaning + ": " + group.count);
                    group.first.forEach(failure -> console.tell("    " + failure));
                    if (group.count > LISTED_PER_STATE) {
                        console.tell("    and " + (group.count - LISTED_PER_STATE) + " more");
                    }
                });
    }
}
