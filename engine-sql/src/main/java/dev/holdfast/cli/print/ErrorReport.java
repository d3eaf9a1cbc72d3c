package dev.holdfast.cli.print;

import dev.holdfast.core.error.Offenders;
import dev.holdfast.core.error.SqlException;
import dev.holdfast.core.error.SqlState;
import dev.holdfast.core.file.FileErrors;
import dev.holdfast.sql.script.ScriptRunner;
import dev.holdfast.sql.script.ScriptStatement;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The lines in which an error is reported. */
final class ErrorReport {
    /** How many chars of a long line are shown on each side of the fault. */
    private static final int CONTEXT = 50;

    private ErrorReport() {}

    static List<String> lines(SqlException error) {
        List<String> lines = new ArrayList<>();
        lines.add("ERROR " + error.code() + ": " + error.getMessage());
        String detail = error.detail();
        Offenders offenders = error.offenders();
        if (detail != null && offenders != null) {
            // The detail lists the same rows as text, after the sentence that counts them.
            int end = detail.indexOf(offenders.summary()) + offenders.summary().length();
            addLabelled("DETAIL: ", detail.substring(0, end), lines);
            lines.addAll(
                    OffenderTable.lines(offenders, error.state() == SqlState.UNIQUE_VIOLATION));
        } else if (detail != null) {
            addLabelled("DETAIL: ", detail, lines);
        }
        if (error.hint() != null) {
            addLabelled("HINT: ", error.hint(), lines);
        }
        if (error.context() != null) {
            addLabelled("CONTEXT: ", error.context(), lines);
        }
        return lines;
    }

    static List<String> lines(ScriptStatement statement, SqlException error) {
        List<String> lines = lines(error);
        lines.set(0, statement.place(error.offset()) + lines.get(0));
        if (error.offset() >= 0 && error.offset() <= statement.text().length()) {
            lines.addAll(1, pointAt(statement, error.offset()));
        }
        return lines;
    }

    static SqlException asSqlError(Throwable failure) {
        if (failure instanceof SqlException error) {
            return error;
        } else if (failure instanceof Console.OutputFailed failed) {
            return FileErrors.failed(
                    "write to", "standard output", Objects.requireNonNull(failed.getCause()));
        } else if (failure instanceof IOException || failure instanceof UncheckedIOException) {
            return SqlState.IO_ERROR.error("input or output failed: " + failure.getMessage());
        } else if (failure instanceof OutOfMemoryError) {
            return SqlState.OUT_OF_MEMORY
                    .error("out of memory")
                    .withHint("Give Java a larger heap, as with JAVA_OPTS=-Xmx4g.");
        }
        return ScriptRunner.unexpected(failure);
    }

    private static void addLabelled(String label, String text, List<String> lines) {
        String margin = label;
        for (String line : text.lines().toList()) {
            lines.add(margin + line);
            margin = " ".repeat(label.length());
        }
    }

    private static List<String> pointAt(ScriptStatement statement, int offset) {
        String text = statement.text();
        int start = text.lastIndexOf('\n', offset - 1) + 1;
        int end = offset;
        while (end < text.length() && text.charAt(end) != '\n' && text.charAt(end) != '\r') {
            end++;
        }
        String before =
                "LINE "
                        + statement.lineAt(offset)
                        + ": "
                        + (offset - start > CONTEXT
                                ? "..." + text.substring(offset - CONTEXT, offset)
                                : text.substring(start, offset));
        String after =
                end - offset > CONTEXT
                        ? text.substring(offset, offset + CONTEXT) + "..."
                        : text.substring(offset, end);
        int column = TerminalText.width(TerminalText.escape(before.replace('\t', ' ')));
        return List.of((before + after).replace('\t', ' '), " ".repeat(column) + "^");
    }
}
